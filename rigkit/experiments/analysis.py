"""Analysing a file: as the experiment that it holds, or as a decay, a rotor or a spectrum."""

from pathlib import Path

from rigkit.errors import InputError, MeasurementError
from rigkit.experiments.catalogue import (
    SIGNAL_ANALYSES,
    Setup,
    analysis_kinds,
    example_setup,
    read_setup,
    require_known,
    stored_setup,
)
from rigkit.experiments.evaluation import evaluate, with_provenance
from rigkit.experiments.signals import analyse_signal
from rigkit.recordings import Recording, load
from rigkit.recordings.loading import window
from rigkit.recordings.runfile import is_run_file, read_run, summarise_run
from rigkit.results import Result


def analyse(
    source: Path | str | Recording,
    kind: str | None = None,
    *,
    rig: Path | str | None = None,
    channel: str | int | None = None,
    tacho: str | int | None = None,
    pulses_per_turn: int | None = None,
    time: str | int | None = None,
    time_unit: str | None = None,
    rate: float | None = None,
    start: float | None = None,
    stop: float | None = None,
) -> Result:
    """Analyse a run, a file from another instrument, or a Recording.

    Parameters
    ----------
    kind
        "decay", "rotor", "spectrum" or an experiment's name. A run file, or else `rig`, knows its own.
    rig
        A rig file. It takes the place of the one stored in a run, and its certificates likewise.
    channel, tacho, time
        Columns, by name or by position from 1.
    pulses_per_turn
        Of the tacho, for "rotor". It is 1 unless this or the rig file says otherwise.
    time_unit, rate
        As for `load`.
    start, stop
        The part to use, in seconds from the first sample.
    """
    require_known(kind)
    if pulses_per_turn is not None and (kind != "rotor" or not 1 <= pulses_per_turn <= 10_000):
        raise InputError("--pulses-per-turn goes with --as rotor, and is a whole number from 1 to 10000.")
    is_run = not isinstance(source, Recording) and is_run_file(source)
    if not isinstance(source, Recording) and is_run and (time, time_unit, rate) == (None,) * 3:
        recording, origin = _read_run(Path(source), kind, start, stop)
    else:
        if not isinstance(source, Recording):
            source = load(source, time=time, time_unit=time_unit, rate=rate)
        elif (time, time_unit, rate) != (None,) * 3:
            raise InputError("a Recording already has its times. Give time, time_unit and rate to load().")
        recording = source
        origin = recording.start
        if (start, stop) != (None, None):
            recording = recording.between(*window(recording.source, origin, recording.stop, start, stop))
    try:
        if kind in SIGNAL_ANALYSES:
            setup = read_setup(rig) if rig else stored_setup(recording)
            return with_provenance(
                analyse_signal(
                    recording, str(kind), setup, channel, tacho, pulses_per_turn, origin, from_board=is_run
                ),
                recording,
            )
        if channel is not None or tacho is not None:
            raise InputError(
                f"{recording.source}: --channel and --tacho go with --as {', '.join(SIGNAL_ANALYSES)}. "
                "For an experiment, the rig file names the channels."
            )
        return evaluate(recording, _setup(recording, kind, rig), origin)
    except MeasurementError as error:
        named = str(error).startswith(recording.source)
        raise MeasurementError(str(error) if named else f"{recording.source}: {error}") from None


def _read_run(
    path: Path, kind: str | None, start: float | None, stop: float | None
) -> tuple[Recording, float]:
    """Only as much of a run as the analysis needs, and the time of the whole run's first sample."""
    summary = summarise_run(path)
    captures_only = summary.experiment is not None and kind not in SIGNAL_ANALYSES
    span = window(str(path), summary.start, summary.stop, start, stop)
    return read_run(path, *span, captures_only=captures_only), summary.start


def _setup(recording: Recording, kind: str | None, rig: Path | str | None) -> Setup:
    if kind and recording.experiment not in (None, kind):
        raise InputError(f"{recording.source} is a run of {recording.experiment}, not of {kind}.")
    if rig:
        return read_setup(rig, kind or recording.experiment)
    if stored := stored_setup(recording):
        return stored
    if kind is None:
        choices = ", ".join(analysis_kinds())
        raise InputError(f"{recording.source}: say what it holds with --as. The choices are: {choices}.")
    if recording.simulated:
        return example_setup(kind)
    raise InputError(
        f"{recording.source}: --as {kind} needs --rig. Write a rig file with `rigkit init {kind}`."
    )
