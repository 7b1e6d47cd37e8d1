"""Checking a board's link and signals before a practical."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np

from rigkit.acquisition.history import SECONDS
from rigkit.acquisition.reader import Acquisition
from rigkit.analysis.tacho import edges_from_signal
from rigkit.commissioning.findings import Diagnosis, Finding, Status
from rigkit.commissioning.signal_checks import check_channel, check_tacho
from rigkit.drivers import Link, connect
from rigkit.errors import InputError, LinkError, MeasurementError
from rigkit.experiments.catalogue import Setup, read_setup
from rigkit.experiments.readings import Readings
from rigkit.experiments.session import unthrottled
from rigkit.recordings.raw import RATE_TOLERANCE
from rigkit.recordings.recording import Recording

# The motor is brought up over this many seconds, and then has this long to settle.
RAMP_TIME, SETTLING_TIME = 2.0, 3.0
# Losing more than this share of the samples spoils most measurements.
HEAVY_LOSS = 0.01
_NOTICES = {
    "time_estimated": "rate",
    "unsteady_rate": "rate",
    "rate_off_nominal": "rate",
    "line_full": "rate",
}
_CABLE = "Try a shorter USB lead with no hub, away from the motor's wires."


def doctor(
    port: str,
    *,
    rig: Path | str | None = None,
    duration: float = 4.0,
    outputs: Mapping[str, float] | None = None,
    protocol: str = "auto",
    baud: int | None = None,
) -> Diagnosis:
    """Listen to a board for `duration` seconds, and say what is wrong with it and what to do.

    Nothing is driven but the `outputs` given. With `rig`, the board must have the rig file's sensors.
    """
    if not 0 < duration <= SECONDS:
        raise InputError(f"the duration must be above 0 and at most {SECONDS:g} s, not {duration:g}.")
    setup = read_setup(rig) if rig else None
    try:
        with connect(unthrottled(port), baud, protocol) as link, Acquisition(link) as acquisition:
            _drive(acquisition, outputs or {})
            start = acquisition.now
            while acquisition.now < start + duration:
                acquisition.wait()
    except LinkError as error:
        return Diagnosis(port, [_fault("link", error, unthrottled(port))])
    recording = acquisition.history.window(start)
    findings = [*_link(link, acquisition), *_rates(acquisition, recording), _loss(link, recording)]
    return Diagnosis(port, [*findings, *_signals(recording, setup, any((outputs or {}).values()))])


def _fault(check: str, error: Exception, source: str, channel: str = "") -> Finding:
    cause, _, remedy = str(error).removeprefix(f"{source}: ").partition(". ")
    return Finding(check, "fault", f"{cause[:1].upper()}{cause[1:].rstrip('.')}.", remedy, channel)


def _drive(acquisition: Acquisition, outputs: Mapping[str, float]) -> None:
    allowed = {output.name: output for output in acquisition.board.outputs}
    for name, value in outputs.items():
        if name not in allowed or not allowed[name].low <= value <= allowed[name].high:
            acquisition.set_output(name, value)  # Refused, with the reason, before anything moves.
    while outputs and acquisition.now < RAMP_TIME + SETTLING_TIME:
        for name, value in outputs.items():
            safe = allowed[name].safe
            acquisition.set_output(name, safe + (value - safe) * min(acquisition.now / RAMP_TIME, 1.0))
        acquisition.wait()


def _link(link: Link, acquisition: Acquisition) -> Iterator[Finding]:
    kind = "rigkit's firmware" if link.protocol == "framed" else "printed lines"
    yield Finding("link", "ok", f"Found {link.board.name!r}: {kind} at {link.port.baud} baud.")
    for notice in dict.fromkeys(acquisition.history.notices()[0]):
        message, _, remedy = notice.message.rpartition(". ")
        status: Status = "fault" if notice.code in ("rebooted", "tripped") else "warning"
        texts = (f"{message}.", remedy) if message else (remedy, "")
        yield Finding(_NOTICES.get(notice.code, "link"), status, *texts)


def _rates(acquisition: Acquisition, recording: Recording) -> Iterator[Finding]:
    for stream, rate in zip(acquisition.board.streams, acquisition.history.rates, strict=True):
        names = ", ".join(item.name for item in stream.inputs)
        if not rate or not len(recording[stream.inputs[0].name].values):
            remedy = "Check the sensor's supply and wiring against rig.h, or take it out of rig.h."
            yield Finding("rate", "fault", "No samples came.", remedy, names)
        elif abs(rate / stream.rate - 1) > RATE_TOLERANCE:
            text = f"{rate:.5g} samples a second, where {stream.rate:.5g} were expected."
            remedy = "rigkit uses the measured rate. If an HX711 is 8 times out, change RIG_HX711_RATE."
            yield Finding("rate", "warning", text, remedy, names)
        else:
            yield Finding("rate", "ok", f"{rate:.5g} samples a second.", channel=names)


def _loss(link: Link, recording: Recording) -> Finding:
    what = "frames" if link.protocol == "framed" else "lines"
    if not recording.gaps:
        if not link.rejected:
            return Finding("loss", "ok", "Nothing was lost.")
        remedy = (
            _CABLE if link.protocol == "framed" else "If they are the sketch's own messages, all is well."
        )
        return Finding("loss", "warning", f"Unreadable {what}: {link.rejected}.", remedy)
    causes = sorted({gap.cause for gap in recording.gaps})
    lost = sum(gap.samples or 0 for gap in recording.gaps)
    text = f"Gaps: {len(recording.gaps)}. Samples counted as lost: {lost}. Cause: {'; '.join(causes)}."
    remedy = "Lower the sample rate, or raise the baud rate." if "overflow" in "".join(causes) else _CABLE
    heavy = sum(gap.stop - gap.start for gap in recording.gaps) > HEAVY_LOSS * (
        recording.stop - recording.start
    )
    return Finding("loss", "fault" if heavy else "warning", text, remedy)


def _signals(recording: Recording, setup: Setup | None, driven: bool) -> Iterator[Finding]:
    wanted, pulses = (setup.rig.tacho.channel, setup.rig.tacho.pulses_per_turn) if setup else ("tacho", 1)
    edges = dict(recording.edges)
    try:
        sampled = None if wanted in edges else recording[wanted]
    except InputError:
        sampled = None
    for channel in recording.channels:
        if channel is not sampled:
            yield from check_channel(channel)
    if sampled:
        try:
            edges[sampled.name] = edges_from_signal(sampled.time, sampled.values)
        except MeasurementError:
            edges[sampled.name] = np.empty(0)
    for name, times in edges.items():
        yield check_tacho(name, times, pulses, driven=driven)
    if setup:
        readings = Readings(recording, setup.rig, setup.certificates)
        for role in setup.rig.roles:
            try:
                unit = readings.scaling(role).unit
            except InputError as error:
                yield _fault("rig", error, recording.source, role)
            else:
                text = f"On channel {readings.channel_name(role)!r}{f', in {unit}' if unit else ''}."
                yield Finding("rig", "ok", text, channel=role)
        if setup.rig.motor and not edges and "speed" not in setup.rig.roles:
            remedy = "Name its channel under [tacho], or a column of speeds under [sensors.speed]."
            yield Finding("rig", "warning", "The board has no tacho.", remedy)
