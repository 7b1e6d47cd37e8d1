"""The rows of delimited text. Regular stretches are read at once, and the rest cell by cell."""

import itertools
import re
from collections.abc import Iterator, Sequence

from rigkit.arrays import Floats
from rigkit.recordings.columns import DataTable
from rigkit.recordings.limits import check_filled
from rigkit.recordings.tabular.body import Body
from rigkit.recordings.tabular.cells import Row
from rigkit.recordings.tabular.dialect import line_end, split
from rigkit.recordings.tabular.layout import Layout
from rigkit.recordings.tabular.numbers import is_number
from rigkit.recordings.tabular.regular import with_numpy, with_pandas
from rigkit.recordings.tabular.sections import LOOK_AHEAD, end_of_table
from rigkit.results import Caveat

ALIKE_ROWS = 8  # So many rows of one shape show what a whole row looks like.
_WORTH_PANDAS = 2_000_000  # characters; a smaller file is read in less time than pandas takes to import.
_STRETCHES = (4_000_000, 200_000)  # One odd line slows only the small stretch that it is in.
_TAIL_CHARACTERS, _TAIL_LINES = 20_000, 200  # Where a footer or a cut-off line is looked for.
_NARROW = 16  # columns; padding rows to this width costs little, so the lines need not be counted.


def read_body(
    text: str, offset: int, separator: str, layout: Layout, *, keep_text: bool = False
) -> tuple[DataTable, int]:
    """The table whose rows start at character `offset`, and where it ends."""
    if len(layout.fields) > _NARROW:
        check_filled(len(layout.fields) * text.count("\n", offset), len(text) - offset)
    body = Body(layout, keep_text=keep_text)
    ending = "\n".join(text[-_TAIL_CHARACTERS:].split("\n")[-_TAIL_LINES:])
    tail = max(offset, text.rfind("\n", 0, len(text) - len(ending)) + 1)
    sizes = () if keep_text else _STRETCHES if len(text) > _WORTH_PANDAS else _STRETCHES[-1:]
    pieces = _pieces(text, offset, tail, separator, layout, sizes)
    cut_off = False
    for first, last, columns in itertools.chain(pieces, [(tail, len(text), None)]):
        if columns:
            body.add_values(columns)
            continue
        if first != tail and text[first:last].isspace():
            continue
        # The lines on either side show whether a row of words at the edge starts another table.
        lead = text[max(text.rfind("\n", 0, max(first - 1, 0)) + 1, offset) : first].split("\n")[:-1]
        lines = text[first:last].split("\n")
        lines = lines if first == tail else lines[:-1]
        ahead = text[last : last + _TAIL_CHARACTERS].split("\n", LOOK_AHEAD)[:-1]
        rows: Sequence[Row] = [split(line, separator) for line in (*lead, *lines, *ahead)]
        end = None if layout.remarks else end_of_table(rows, layout.above)
        rows = rows[len(lead) : len(lead) + len(lines)]
        if end is not None and (end := end - len(lead)) <= len(lines):
            body.add_rows(body.without_footer(rows[:end]))
            return body.table(), first + sum(len(line) + 1 for line in lines[:end])
        if first == tail:
            cut_off = not text.endswith("\r") and _ends_broken(rows)
            rows = body.without_footer(rows[:-1] if cut_off else rows)
        body.add_rows(rows)
    table = body.table()
    if cut_off:
        message = f"The last line, {text[text.rfind(chr(10)) + 1 :][:60]!r}, looks cut off and was left out."
        table.warnings.append(Caveat("cut_off", message))
    return table, len(text)


def _pieces(
    text: str, start: int, stop: int, separator: str, layout: Layout, sizes: Sequence[int]
) -> Iterator[tuple[int, int, list[Floats] | None]]:
    """Where each stretch starts and ends, with its columns if it is regular."""
    while start < stop:
        end = min(line_end(text, start + (sizes[0] if sizes else _STRETCHES[-1])), stop)
        if not sizes:
            yield start, end, None
        elif columns := (with_pandas if len(text) > _WORTH_PANDAS else with_numpy)(
            text[start:end], separator, layout
        ):
            yield start, end, columns
        else:
            yield from _pieces(text, start, end, separator, layout, sizes[1:])
        start = end


def _ends_broken(rows: Sequence[Row]) -> bool:
    """Whether a last line with no line break after it is shorter, in cells or digits, than all before it."""
    last, before = rows[-1], [row for row in rows[-_TAIL_LINES:-1] if any(row)][1:]
    if not before or not any(last) or not re.match(r"[-+.,\d]", last[0]):
        return False
    if len(last) < min(map(len, before[-ALIKE_ROWS:])):
        return len(before) >= ALIKE_ROWS
    above = [row[len(last) - 1] for row in before if len(row) == len(last)]
    if len(above) < ALIKE_ROWS or not all(map(is_number, above)):
        return False
    return not is_number(last[-1]) or _ending(last[-1]) < min(map(_ending, above))


def _ending(cell: str) -> tuple[int, int]:
    """How far a number gets: to an exponent, a fraction or neither, and with how many digits there."""
    part = re.split(r"[.,eE]", cell)[-1].lstrip("+-")
    return (2 if "e" in cell.lower() else 1 if re.search("[.,]", cell) else 0), len(part)
