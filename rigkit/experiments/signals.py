"""The analyses of one channel, which need no rig file."""

from dataclasses import replace

from rigkit.arrays import Floats
from rigkit.errors import InputError
from rigkit.experiments.catalogue import Setup
from rigkit.experiments.readings import Readings
from rigkit.recordings import Channel, Recording, main_channel
from rigkit.results import Result
from rigkit.uncertainty import Measured

SIGNAL_ANALYSES = ("decay", "rotor", "spectrum")


def analyse_signal(
    recording: Recording, kind: str, setup: Setup | None, channel: str | int | None, tacho: str | int | None
) -> Result:
    """A rig file, if there is one, gives the channel's calibration, the tacho and the clock's tolerance."""
    readings = Readings(recording, setup.rig, setup.certificates) if setup else None
    if tacho is None and readings and readings.has_tacho:
        tacho = readings.rig.tacho.channel
    others = recording
    if kind == "rotor" and tacho is not None and str(tacho) not in recording.edges:
        others = replace(recording, channels=[c for c in recording.channels if c is not recording[tacho]])
    edges = _edges(recording, tacho) if kind == "rotor" else None
    c = main_channel(others) if channel is None else recording[channel]
    assumed = (
        []
        if channel is not None or len(others.channels) == 1
        else [f"The signal is {c.name!r}; --channel names another."]
    )
    if readings:
        c = _scaled(readings, c)
    else:
        assumed.append("The file's clock and scaling are taken as exact.")
    clock = readings.clock if readings else Measured(1.0)
    if edges is not None:
        from rigkit.analysis.rotor import analyse_rotor

        pulses = readings.rig.tacho.pulses_per_turn if readings else 1
        result = analyse_rotor(
            c.time,
            c.values,
            edges,
            name=c.name,
            unit=c.unit,
            limits=c.limits,
            delay=c.delay,
            pulses_per_turn=pulses,
            clock=clock,
        )
    elif kind == "decay":
        from rigkit.analysis.decay import analyse_decay

        result = analyse_decay(c.time, c.values, name=c.name, unit=c.unit, limits=c.limits, clock=clock)
    else:
        from rigkit.analysis.spectrum import analyse_spectrum

        result = analyse_spectrum(c.time, c.values, name=c.name, unit=c.unit, limits=c.limits, clock=clock)
    return replace(result, assumed=[*assumed, *result.assumed])


def _scaled(readings: Readings, channel: Channel) -> Channel:
    for role, sensor in readings.rig.sensors.items():
        if (sensor.channel or role) in (channel.name, str(channel.column)):
            return readings.scaling(role).apply(channel)
    return channel


def _edges(recording: Recording, tacho: str | int | None) -> Floats:
    from rigkit.analysis.tacho import edges_from_signal

    if tacho is None and len(recording.edges) == 1:
        (tacho,) = recording.edges
    if tacho is None:
        names = ", ".join([*recording.edges, *(channel.name for channel in recording.channels)])
        raise InputError(f"{recording.source}: name the once-a-turn signal with --tacho. There are: {names}.")
    if str(tacho) in recording.edges:
        return recording.edges[str(tacho)]
    return edges_from_signal(recording[tacho].time, recording[tacho].values)
