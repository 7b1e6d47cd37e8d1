"""The analyses of one channel, which need no rig file."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from rigkit.errors import InputError
from rigkit.experiments.catalogue import Setup
from rigkit.experiments.readings import Readings, estimated_clock
from rigkit.recordings import Channel, Recording, main_channel
from rigkit.recordings.signals import evident_tacho
from rigkit.results import Result, Value
from rigkit.uncertainty import Measured

_SIZES = ("amplitude", "peak_amplitude", "rms", "rms_velocity")  # The results that a sensor's gain scales.


def analyse_signal(
    recording: Recording,
    kind: str,
    setup: Setup | None,
    channel: str | int | None,
    tacho: str | int | None,
    pulses_per_turn: int | None,
    origin: float,
    *,
    from_board: bool = False,
) -> Result:
    """A rig file, if there is one, gives the channel's calibration, the tacho and the clock's tolerance.

    Times in the result count from `origin`, the whole file's first sample, as --from and --to do.
    """
    readings = Readings(recording, setup.rig, setup.certificates) if setup else None
    assumed, others = [], recording
    if kind == "rotor":
        if tacho is None and readings and readings.has_tacho:
            tacho = readings.rig.tacho.channel
        if tacho is None:
            tacho = evident_tacho(recording)
            assumed += [f"The tacho is {tacho!r}; --tacho names another."] * (tacho not in recording.edges)
        if str(tacho) not in recording.edges:
            others = replace(recording, channels=[c for c in recording.channels if c is not recording[tacho]])
    if channel is None and kind == "decay":
        others = replace(others, channels=_swinging(others, readings, from_board))
    c = main_channel(others) if channel is None else recording[channel]
    if channel is None and len(recording.channels) > 1 + (kind == "rotor" and not recording.edges):
        assumed.append(f"The signal is {c.name!r}; --channel names another.")
    role = _role(readings, c) if readings else None
    if readings and role:
        c = readings.scaling(role).apply(c)
    clock = readings.clock if readings else Measured(1.0)
    if not readings and (tolerance := estimated_clock(recording)):
        clock = Measured.of(1.0, tolerance, source="clock")
        assumed.append(f"The estimated rate is taken as good to {100 * tolerance:g} %, the scaling as exact.")
    elif not readings:
        assumed.append("The file's clock and scaling are taken as exact.")
    time = c.time - origin
    about: dict[str, Any] = {"name": c.name, "unit": c.unit, "limits": c.limits, "clock": clock}
    if tacho is not None and kind == "rotor":
        from rigkit.analysis.rotor import analyse_rotor
        from rigkit.analysis.tacho import edges_from_signal

        edges = recording.edges.get(str(tacho))
        edges = edges_from_signal(recording[tacho].time, recording[tacho].values) if edges is None else edges
        about["pulses_per_turn"] = pulses_per_turn or (readings.rig.tacho.pulses_per_turn if readings else 1)
        about["delay_u"] = readings.delay_error(role).u if readings and role else 0.0
        result = analyse_rotor(time, c.values, edges - origin, delay=c.delay, **about)
    elif kind == "decay":
        from rigkit.analysis.decay import analyse_decay

        result = analyse_decay(time, c.values, **about)
    else:
        from rigkit.analysis.spectrum import analyse_spectrum

        result = analyse_spectrum(time, c.values, **about)
    results = _calibrated(result.results, readings, role) if readings and role else result.results
    warnings = [*(readings.warnings if readings else ()), *result.warnings]
    return replace(result, results=results, warnings=warnings, assumed=[*assumed, *result.assumed])


def _swinging(recording: Recording, readings: Readings | None, from_board: bool) -> Sequence[Channel]:
    """The rig's motion sensor; or else a board's first channel, which is its main one; or else any."""
    named = [c for c in recording.channels if readings and _role(readings, c) == "motion"]
    return named or recording.channels[: 1 if from_board else None]


def _role(readings: Readings, channel: Channel) -> str | None:
    for role in readings.rig.roles:
        with suppress(InputError):  # The rig may have sensors that this file lacks.
            if readings.channel_name(role) == channel.name:
                return role
    return None


def _calibrated(results: Mapping[str, Value], readings: Readings, role: str) -> dict[str, Value]:
    """With the uncertainty of the sensor's gain in every amplitude, those in tables included."""
    found = dict(results)
    for name, value in results.items():
        if name in _SIZES and isinstance(value, Measured):
            found[name] = readings.calibrated(role, value).with_unit(value.unit)
        elif isinstance(value, list):
            found[name] = [_calibrated(r, readings, role) if isinstance(r, Mapping) else r for r in value]
    return found
