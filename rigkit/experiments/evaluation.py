"""From a recording and a rig file to an experiment's result. Live and offline runs both come here."""

from dataclasses import replace

from rigkit.errors import InputError
from rigkit.experiments.catalogue import Setup
from rigkit.experiments.readings import Readings
from rigkit.recordings.recording import Capture, Recording
from rigkit.results import Caveat, Result


def evaluate(recording: Recording, setup: Setup, origin: float | None = None) -> Result:
    """`origin` is the time of the whole file's first sample, where `recording` is only a part of it."""
    assumed, unread = [], []
    if recording.experiment is None:
        origin = recording.start if origin is None else origin
        log = Readings(recording, setup.rig, setup.certificates)
        recording, unread = replace(recording, captures=_locate(log, setup, origin)), log.unread
        stretches = (
            f"'{c.name}' from {c.start - origin:.4g} to {c.stop - origin:.4g} s" for c in recording.captures
        )
        assumed.append(
            f"The log holds {', '.join(stretches)}. [[captures]] in the rig file can say otherwise."
        )
    readings = Readings(recording, setup.rig, setup.certificates)
    result = setup.experiment.analyse(readings, setup.rig)
    title = f"{setup.experiment.title}: {setup.rig.name}" if setup.rig.name else setup.experiment.title
    warnings = [*unread, *readings.warnings, *result.warnings]
    result = replace(result, title=title, warnings=warnings, assumed=[*assumed, *result.assumed])
    return with_provenance(replace(result, rig_text=setup.text), recording)


def with_provenance(result: Result, recording: Recording) -> Result:
    """A result with what is known of where its data came from."""
    warnings = [*recording.warnings, *result.warnings]
    if not recording.complete:
        warnings.insert(
            0, Caveat("incomplete", "The run was cut short; this is from the part that was stored.")
        )
    return replace(
        result,
        warnings=list(dict.fromkeys(warnings)),
        assumed=[*recording.assumed, *result.assumed],
        simulated=recording.simulated,
        source=recording.source,
    )


def _locate(log: Readings, setup: Setup, origin: float) -> list[Capture]:
    if not setup.rig.captures:
        return list(setup.experiment.locate(log.whole, setup.rig))
    recording, captures = log.recording, []
    for stretch in setup.rig.captures:
        start, stop = max(origin + stretch.start.value, recording.start), origin + stretch.stop.value
        if not start < min(stop, recording.stop):
            raise InputError(f"{recording.source} has no data in the rig file's capture {stretch.name!r}.")
        captures.append(Capture(stretch.name, start, min(stop, recording.stop)))
    return captures
