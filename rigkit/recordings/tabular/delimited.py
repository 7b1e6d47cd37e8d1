"""Delimited text. Regular stretches of a large file go through pandas; the rest is read cell by cell."""

import io
import re
from collections.abc import Iterator, Sequence

import numpy as np

from rigkit.arrays import Floats
from rigkit.errors import InputError
from rigkit.recordings.columns import DataTable
from rigkit.recordings.tabular.body import Body
from rigkit.recordings.tabular.dialect import SINGLE, SPACES, find_separator, split
from rigkit.recordings.tabular.layout import Layout, Row, find_layout
from rigkit.recordings.tabular.numbers import is_number
from rigkit.results import Caveat

_HEAD_LINES = 1200  # More than any instrument's preamble.
_HEAD_CHARACTERS = 300_000
_PROBES, _PROBE_CHARACTERS = 16, 800  # Later parts are sampled too, since a column may start empty.
_WORTH_PANDAS = 2_000_000  # characters; a smaller file is read in less time than pandas takes to import.
_STRETCHES = (8_000_000, 200_000)  # One odd line slows only the small stretch that it is in.
_TAIL_CHARACTERS = 20_000
_SEP_LINE = re.compile(r"\s*\"?sep=(\\t|.)\"?[,;\t ]*\r*\n", re.IGNORECASE)
_ALIKE_ROWS = 8  # So many rows of one shape show what a whole row looks like.


def read_delimited(text: str, *, keep_text: bool = False) -> DataTable:
    separator, assumed = "", list[str]()
    if stated := _SEP_LINE.match(text):
        separator, text = stated[1].replace("\\t", "\t"), text[stated.end() :]
    head, later = sample_lines(text)
    if not separator:
        separator, assumed = find_separator([*head, *later])
    rows = _with_wrapped_headings(head, separator)
    layout = find_layout(rows, [split(line, separator) for line in later], separator)
    layout.assumed += assumed
    if separator == "," and _commas_do_both(layout, rows[layout.start :]):
        return _read_paired(text, head, layout, keep_text)
    start = layout.start + _starts_broken(rows[layout.start :])
    offset = sum(len(line) + 1 for line in head[:start])
    table = read_body(text, offset, separator, layout, keep_text=keep_text)
    table.preamble = rows[: layout.start]
    if start > layout.start:
        table.assumed.append("The first line of numbers is only part of a row, and was left out.")
    return table


def sample_lines(text: str) -> tuple[list[str], list[str]]:
    """The first lines, and a few from each later part."""
    head = text[: _line_end(text, _HEAD_CHARACTERS)].split("\n")[:_HEAD_LINES]
    offset = sum(map(len, head)) + len(head)
    later: list[str] = []
    stride = max((len(text) - offset) // _PROBES, _PROBE_CHARACTERS)
    for place in range(len(text) - _PROBE_CHARACTERS, offset, -stride):
        later[:0] = text[place : place + _PROBE_CHARACTERS].split("\n")[1:-1]
    return head, later


def read_body(
    text: str, offset: int, separator: str, layout: Layout, *, keep_text: bool = False
) -> DataTable:
    """The rows from character `offset` on."""
    body = Body(layout, keep_text=keep_text)
    tail = max(offset, text.rfind("\n", 0, max(len(text) - _TAIL_CHARACTERS, 0)) + 1)
    plain = not keep_text and not any(field.thousands or field.suffix for field in layout.fields)
    _add(body, text, offset, tail, separator, _STRETCHES if plain and len(text) > _WORTH_PANDAS else ())
    rows = [split(line, separator) for line in text[tail:].split("\n")]
    cut_off = not text.endswith("\r") and _ends_broken(rows)
    body.add_rows(body.without_footer(rows[:-1] if cut_off else rows))
    table = body.table()
    if cut_off:
        message = f"The last line, {text[text.rfind(chr(10)) + 1 :][:60]!r}, looks cut off and was left out."
        table.warnings.append(Caveat("cut_off", message))
    return table


def _line_end(text: str, place: int) -> int:
    return text.find("\n", place) + 1 or len(text)


def _stretches(text: str, start: int, stop: int, size: int) -> Iterator[tuple[int, int]]:
    while start < stop:
        end = min(_line_end(text, start + size), stop)
        yield start, end
        start = end


def _add(body: Body, text: str, start: int, stop: int, separator: str, sizes: Sequence[int]) -> None:
    for first, last in _stretches(text, start, stop, sizes[0] if sizes else _STRETCHES[-1]):
        if not sizes:
            body.add_rows(split(line, separator) for line in text[first:last].split("\n"))
        elif columns := _regular(text[first:last], separator, body.layout):
            body.add_values(columns)
        else:
            _add(body, text, first, last, separator, sizes[1:])


def _regular(text: str, separator: str, layout: Layout) -> list[Floats] | None:
    """The columns of a stretch with nothing odd in it; otherwise None."""
    import pandas as pd

    fields = layout.fields
    width = len(split(text[: _line_end(text, 0)].rstrip("\n"), separator))
    if not width <= len(fields) + 1 or "\0" in text or "#" in text:
        return None
    if len(fields) > 64 and text.count("\n") * len(fields) > len(text):
        return None  # Short rows would each be padded to the full width.
    kinds = {i: object if f.clock or not f.numeric else np.float64 for i, f in enumerate(fields)}
    try:
        frame = pd.read_csv(
            io.BytesIO(text.encode()),
            sep={SPACES: r"\s+", SINGLE: "\x1f"}.get(separator, separator),
            decimal=layout.decimal,
            header=None,
            dtype=kinds,
            skipinitialspace=True,
            low_memory=False,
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
    empty = np.isnan(columns[0])
    for values in columns[1:] if empty.any() else ():
        empty &= np.isnan(values)
    return None if empty.any() else columns


def _with_wrapped_headings(lines: Sequence[str], separator: str) -> list[Row]:
    """A row for each line. A quoted cell that runs over a few lines goes into the last of them."""
    rows: list[Row] = []
    while (index := len(rows)) < len(lines):
        count = 1
        if lines[index].count('"') % 2:
            ends = (n for n in range(2, 20) if "".join(lines[index : index + n]).count('"') % 2 == 0)
            count = next(ends, 1)
        rows += [[]] * (count - 1)
        rows.append(split(" ".join(line.rstrip("\r") for line in lines[index : index + count]), separator))
    return rows


def _starts_broken(rows: Sequence[Row]) -> bool:
    """Whether logging began in the middle of a line."""
    widths = {len(row) for row in rows[1 : _ALIKE_ROWS + 1] if any(row)}
    return len(rows) > _ALIKE_ROWS and len(widths) == 1 and len(rows[0]) < min(widths)


def _ends_broken(rows: Sequence[Row]) -> bool:
    """Whether a last line with no line break after it is shorter, in cells or digits, than all before it."""
    last, before = rows[-1], [row for row in rows[-200:-1] if any(row)][1:]
    if not before or not any(last) or not re.match(r"[-+.,\d]", last[0]):
        return False
    if len(last) < min(map(len, before[-_ALIKE_ROWS:])):
        return len(before) >= _ALIKE_ROWS
    above = [row[len(last) - 1] for row in before if len(row) == len(last)]
    if len(above) < _ALIKE_ROWS or not all(map(is_number, above)):
        return False
    return not is_number(last[-1]) or _ending(last[-1]) < min(map(_ending, above))


def _ending(cell: str) -> tuple[int, int]:
    """How far a number gets: to an exponent, a fraction or neither, and with how many digits there."""
    part = re.split(r"[.,eE]", cell)[-1].lstrip("+-")
    return (2 if "e" in cell.lower() else 1 if re.search("[.,]", cell) else 0), len(part)


def _commas_do_both(layout: Layout, rows: Sequence[Row]) -> bool:
    """Whether there are more cells than names because the decimal mark is a comma too."""
    named = [bool(field.heading) for field in layout.fields]
    count = sum(named)
    if count < 2 or all(named) or not all(named[:count]):
        return False
    cells = [cell for row in rows[:100] for cell in row if is_number(cell)]
    if any("." in cell for cell in cells) or not any(re.fullmatch(r"0\d+|-0", cell) for cell in cells):
        return False
    if all(len(row) == 2 * count for row in rows[:100] if len(row) > 1):
        return True
    raise InputError(
        "commas both separate the columns and mark the decimals, so the numbers cannot be told apart. "
        "Save it with semicolons or tabs between the columns."
    )


def _read_paired(text: str, head: Sequence[str], layout: Layout, keep_text: bool) -> DataTable:
    offset = sum(len(line) + 1 for line in head[: layout.start])
    layout.fields = [field for field in layout.fields if field.heading]
    layout.assumed.append("Commas mark the decimals and separate the columns in turn.")
    pointed = re.sub(r"(?<![^,\n])([^,\n]*),(\d[^,\n]*)", r"\1.\2", text[offset:])
    return read_body(pointed, 0, ",", layout, keep_text=keep_text)
