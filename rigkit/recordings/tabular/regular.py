"""Rows with nothing odd in them, read at the speed of compiled code."""

import io
from pathlib import Path
from typing import Any

import numpy as np

from rigkit.arrays import Floats
from rigkit.recordings.tabular.dialect import SINGLE, SPACES, line_end, split
from rigkit.recordings.tabular.layout import Layout


def with_numpy(text: str, separator: str, layout: Layout) -> list[Floats] | None:
    """The columns, if every cell is a plain number. This needs no import, so it suits short files."""
    fields = layout.fields
    if (
        not all(f.numeric and not (f.clock or f.labels or f.thousands == layout.decimal) for f in fields)
        or text.isspace()
    ):
        return None
    if layout.decimal == ",":
        if "." in text or separator == ",":
            return None
        text = text.replace(",", ".")
    delimiter = {SPACES: None, SINGLE: "\x1f"}.get(separator, separator)
    try:
        values = np.loadtxt(text.split("\n"), delimiter=delimiter, comments=None, ndmin=2)
    except (ValueError, TypeError):
        return None
    return list(values.T) if values.shape[1] == len(fields) else None


def with_pandas(text: str, separator: str, layout: Layout) -> list[Floats] | None:
    """The columns, also where cells are empty, quoted, words or clock times."""
    if "\0" in text or "#" in text:
        return None
    return regular_columns(io.BytesIO(text.encode()), text[: line_end(text, 0)], separator, layout)


def regular_columns(
    source: Path | io.BytesIO, first_line: str, separator: str, layout: Layout, **options: Any
) -> list[Floats] | None:
    """The columns of rows with nothing odd in them; otherwise None. `options` go to pandas."""
    import pandas as pd

    fields = layout.fields
    width = len(split(first_line.rstrip("\n"), separator))
    if width > len(fields) + 1 or any(f.suffix or f.labels or f.thousands == layout.decimal for f in fields):
        return None
    kinds = {i: object if f.clock or not f.numeric else np.float64 for i, f in enumerate(fields)}
    try:
        frame = pd.read_csv(
            source,
            sep={SPACES: r"\s+", SINGLE: "\x1f"}.get(separator, separator),
            decimal=layout.decimal,
            header=None,
            dtype=kinds | {len(fields): np.float64},
            skipinitialspace='"' in first_line,
            compression=None,
            low_memory=isinstance(source, Path),  # Without it, pandas keeps to one core.
            **options,
        )
    except ValueError:
        return None
    if frame.shape[1] != width or (width > len(fields) and frame[width - 1].notna().any()):
        return None
    columns = []
    for index, field in enumerate(fields):
        if index >= width or not field.numeric:
            columns.append(np.full(len(frame), np.nan))
        elif field.clock:
            columns.append(field.clock.column(frame[index].fillna("").tolist()))
        else:
            columns.append(frame[index].to_numpy())
            columns[-1].flags.writeable = True  # Nothing else holds the frame.
    empty = np.isnan(columns[0])
    for values in columns[1:] if empty.any() else ():
        empty &= np.isnan(values)
    return None if empty.any() else columns
