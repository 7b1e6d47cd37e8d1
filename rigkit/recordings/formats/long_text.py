"""A long text file that is one plain table: its layout from an excerpt, then all its rows in one go.

pandas reads a file on disk on all cores, and with no copy of the text in memory. Anything irregular makes
this give up, and the file is then read like any other.
"""

import mmap
from dataclasses import replace
from pathlib import Path

import numpy as np

from rigkit.errors import InputError
from rigkit.recordings.columns import DataTable
from rigkit.recordings.formats import texts
from rigkit.recordings.formats.settings import with_settings
from rigkit.recordings.limits import check_values
from rigkit.recordings.tabular.delimited import first_table_in, with_separator
from rigkit.recordings.tabular.regular import regular_columns
from rigkit.recordings.tabular.tidying import tidy
from rigkit.text import decode_and_guess

LONG_BYTES = 8_000_000
_HEAD_BYTES = 20_000
_PROBES, _PROBE_BYTES = 16, 1500


def read(path: Path) -> DataTable | None:
    if not (excerpt := _excerpt(path)):
        return None
    text, code_page = decode_and_guess(excerpt)
    try:
        if tidy(text) != text or not texts.is_delimited(text) or "\r" in text.replace("\r\n", ""):
            return None
        upright, separator, assumed = with_separator(text)
        small, layout, end = first_table_in(upright, separator)
    except InputError:
        return None
    cut_off = [caveat.code for caveat in small.warnings] == ["cut_off"]
    if upright != text or end < len(text) or (small.warnings and not cut_off) or not layout.fields[0].numeric:
        return None
    check_values(len(small) * len(small.columns) * path.stat().st_size // len(excerpt))
    line = text.split("\n", layout.start + 1)[layout.start]
    options = {"skiprows": layout.start, "encoding": "latin-1" if code_page else "utf-8"}
    if any(field.clock for field in layout.fields):
        return None  # These are quicker a stretch at a time, most of which lie within one day.
    if not (found := regular_columns(path.resolve(), line, separator, layout, **options)):
        return None
    columns = [replace(c, values=v[: len(v) - cut_off]) for c, v in zip(small.columns, found, strict=True)]
    # Both ways of reading must agree on where the table starts and ends.
    ends = [[column.values[[0, -1]] for column in each] for each in (columns, small.columns)]
    if not np.allclose(ends[0], ends[1], rtol=1e-12, atol=0, equal_nan=True):
        return None
    assumed += texts.code_page_note([small], code_page)
    return with_settings(replace(small, columns=columns, assumed=[*small.assumed, *assumed]))


def _excerpt(path: Path) -> bytes:
    """Whole lines from the start, the end and places between; none if the file is not 8-bit text."""
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        if data.find(b"\0") >= 0:
            return b""
        places = np.linspace(_HEAD_BYTES, len(data) - _PROBE_BYTES, _PROBES).astype(int).tolist()
        parts = [data[place : place + _PROBE_BYTES].partition(b"\n")[2] for place in places]
        whole = [part[: part.rfind(b"\n") + 1] for part in (data[:_HEAD_BYTES], *parts[:-1])]
    return b"".join([*whole, parts[-1]]) if all(whole) else b""
