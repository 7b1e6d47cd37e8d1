"""One way in for every file."""

import math
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from rigkit.errors import InputError
from rigkit.recordings.assembly import assemble
from rigkit.recordings.recording import Recording
from rigkit.recordings.runfile import is_run_file, read_run, summarise_run
from rigkit.recordings.sources import reading, tables_at
from rigkit.recordings.timing.base import TimeOptions


def load(
    path: str | os.PathLike[str],
    *,
    time: str | int | None = None,
    time_unit: str | None = None,
    rate: float | None = None,
) -> Recording:
    """Open a run file, or a recording from any other program that rigkit reads.

    Parameters
    ----------
    time
        The time column's heading, or its position from 1. Found by itself where it can be.
    time_unit
        "s", "ms" or "us", for a time column that does not state its unit.
    rate
        Samples a second, for a file with no time column. It replaces the file's own times.

    Where the time base stays unclear the file still opens, and `Channel.time` raises an error that says
    what to give. `Recording.assumed` lists all that was taken for granted.
    """
    return _load(Path(path), TimeOptions(time, time_unit, rate))


def is_run(path: Path, options: TimeOptions) -> bool:
    """Whether this is, or by its name ought to be, a run file."""
    if path.suffix.lower() != ".rig" and not (path.is_file() and is_run_file(path)):
        return False
    if options != TimeOptions():
        raise InputError(
            f"{path}: a run file has the board's own times. Leave out --time, --time-unit and --rate."
        )
    return True


def load_part(path: Path, options: TimeOptions, start: float | None, stop: float | None) -> Recording:
    """From `start` to `stop` seconds after the first sample."""
    if start is None and stop is None:
        return _load(path, options)
    whole = summarise_run(path) if is_run(path, options) else _load(path, options)
    span = window(str(path), whole.start, whole.stop, start, stop)
    return whole.between(*span) if isinstance(whole, Recording) else read_run(path, *span)


def with_channels(recording: Recording, channels: Sequence[str]) -> Recording:
    """Only these channels and tachos, or all if none is named."""
    if not channels:
        return recording
    return replace(
        recording,
        channels=list(
            dict.fromkeys(recording.channel(key) for key in channels if key not in recording.edges)
        ),
        edges={name: times for name, times in recording.edges.items() if name in channels},
    )


def window(
    source: str, first: float, last: float, start: float | None, stop: float | None
) -> tuple[float, float]:
    """--from and --to on the time axis of a recording that runs from `first` to `last`."""
    begin, end = -math.inf if start is None else first + start, math.inf if stop is None else first + stop
    if (start, stop) != (None, None) and not (begin < end and begin < last and end > first):
        raise InputError(f"{source}: --from and --to leave nothing of its {last - first:.6g} s.")
    return begin, end


def _load(path: Path, options: TimeOptions) -> Recording:
    if is_run(path, options):
        return read_run(path)
    with reading(path):
        return assemble(tables_at(path), str(path), options)
