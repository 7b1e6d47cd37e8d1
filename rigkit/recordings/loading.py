"""One way in for every file."""

import os
from pathlib import Path

from rigkit.recordings.assembly import TimeOptions, assemble
from rigkit.recordings.recording import Recording
from rigkit.recordings.sources import read_tables, reading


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
    file, options = Path(path), TimeOptions(time, time_unit, rate)
    with reading(file) as data:
        return assemble(read_tables(data), str(file), options)
