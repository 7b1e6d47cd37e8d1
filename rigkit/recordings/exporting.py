"""Writing a recording for other programs, with its units and every digit."""

import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from rigkit.arrays import Floats
from rigkit.errors import InputError
from rigkit.files import new_file, require_new
from rigkit.headings import split_heading
from rigkit.recordings.assembly import EDGES
from rigkit.recordings.formats.variables import CONTENTS
from rigkit.recordings.recording import Channel, Recording
from rigkit.recordings.table import SHEET_ROWS, csv_rows, write_table

_SUFFIXES = (".csv", ".xlsx", ".mat", ".npz")
_BATCH_CELLS = 200_000
_MAT_BYTES = 2**31  # The most that one variable may take, short of the HDF5 format.
_RESERVED = {CONTENTS, "file", "allow_pickle", "end", "if", "else", "for", "while", "case", "break", "return"}


def check_destination(path: Path, *, decimal_comma: bool = False) -> None:
    """Refuse now what `export` would refuse after a long file has been read."""
    if path.suffix.lower() not in _SUFFIXES:
        raise InputError(f"{path}: end the name with one of {', '.join(_SUFFIXES)} to choose the format.")
    if decimal_comma and path.suffix.lower() != ".csv":
        raise InputError(f"{path}: --decimal-comma is for CSV files; the others store numbers as numbers.")
    require_new(path)


def export(recording: Recording, path: str | os.PathLike[str], *, decimal_comma: bool = False) -> None:
    """Write a new .csv, .xlsx, .mat or .npz file, which `load` reads back to the same values.

    A table has a row for every moment at which any channel has a sample, and an empty cell where another
    has none. A tacho's column holds 1 at each of its edges.
    """
    file = Path(path)
    check_destination(file, decimal_comma=decimal_comma)
    tachos = [Channel(name, EDGES, np.ones(len(times)), times) for name, times in recording.edges.items()]
    channels = [*recording.channels, *tachos]
    clocks = _clocks(channels)
    if not any(map(len, clocks)):
        raise InputError(f"{recording.source}: there are no samples to export.")
    suffix = file.suffix.lower()
    if suffix in (".mat", ".npz"):
        _write_arrays(file, channels, clocks)
        return
    times = clocks[0] if len(clocks) == 1 else np.unique(np.concatenate(clocks))
    headings = ["time (s)", *map(_heading, channels)]
    if suffix == ".xlsx":
        if len(times) >= SHEET_ROWS:
            raise InputError(
                f"{file}: a sheet holds {SHEET_ROWS - 1:,} rows of data, and this needs {len(times):,}. "
                "Export to .csv, .mat or .npz, or a part with --from and --to."
            )
        write_table(file, headings, (row for batch in _batches(times, channels) for row in batch.tolist()))
        return
    with new_file(file) as stream:
        stream.write(csv_rows([headings], decimal_comma, first=True))
        for batch in _batches(times, channels):
            text = "".join([",".join(map(repr, row)) + "\r\n" for row in batch.tolist()]).replace("nan", "")
            stream.write((text.replace(",", ";").replace(".", ",") if decimal_comma else text).encode())


def _clocks(channels: Sequence[Channel]) -> list[Floats]:
    clocks: list[Floats] = []
    for channel in channels:
        if not any(channel.time is clock or np.array_equal(channel.time, clock) for clock in clocks):
            clocks.append(channel.time)
    return clocks


def _heading(channel: Channel) -> str:
    name = " ".join(channel.name.splitlines())
    return name if not channel.unit or split_heading(name)[1] == channel.unit else f"{name} ({channel.unit})"


def _batches(times: Floats, channels: Sequence[Channel]) -> Iterator[Floats]:
    size = _BATCH_CELLS // (len(channels) + 1)
    for start in range(0, len(times), size):
        moments = times[start : start + size]
        batch = np.full((len(moments), len(channels) + 1), np.nan)
        batch[:, 0] = moments
        for place, channel in enumerate(channels, 1):
            part = channel.between(moments[0], moments[-1])
            batch[np.searchsorted(moments, part.time), place] = part.values
        yield batch


def _write_arrays(file: Path, channels: Sequence[Channel], clocks: Sequence[Floats]) -> None:
    arrays: dict[str, Any] = {}
    timers = [_store(arrays, "time", clock) for clock in clocks]
    contents = []
    for channel in channels:
        timer = next(name for name in timers if np.array_equal(arrays[name], channel.time))
        variable = _store(arrays, split_heading(channel.name)[0], channel.values)
        contents.append([variable, channel.name, channel.unit, timer])
    as_mat = file.suffix.lower() == ".mat"
    if as_mat and max(clock.nbytes for clock in clocks) >= _MAT_BYTES:
        raise InputError(
            f"{file}: this is too long for a MAT file. Export to .npz, or a part with --from and --to."
        )
    arrays[CONTENTS] = np.array(contents, dtype=object if as_mat else str)
    with new_file(file) as stream:
        if as_mat:
            from scipy.io import savemat

            savemat(stream, arrays, oned_as="column")  # type: ignore[arg-type]
        else:
            np.savez(stream, **arrays)


def _store(arrays: dict[str, Any], name: str, values: Floats) -> str:
    """Add an array under a name that MATLAB accepts and that is not yet taken."""
    stem = re.sub(r"[^A-Za-z0-9]+", "_", name).strip("_")[:55]
    stem = stem if stem[:1].isalpha() and stem not in _RESERVED else f"channel_{stem}".rstrip("_")
    variable, count = stem, 1
    while variable in arrays:
        count += 1
        variable = f"{stem}_{count}"
    arrays[variable] = values
    return variable
