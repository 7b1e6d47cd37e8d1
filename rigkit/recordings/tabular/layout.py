"""Where a table's data start, what its columns are called, and how each writes its values."""

import statistics
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from rigkit.errors import InputError
from rigkit.headings import split_heading
from rigkit.recordings.limits import check_channels
from rigkit.recordings.tabular.cells import (
    Row,
    filled,
    has_value,
    is_comment,
    is_value,
    mostly_values,
    width_of,
)
from rigkit.recordings.tabular.fields import Field, evident_marks, study
from rigkit.recordings.tabular.header import find_header
from rigkit.recordings.tabular.numbers import is_missing, is_number, number, unit_in

_CONVINCING_RUN = 5  # rows of numbers in a row; settings above a table seldom make as many.
_STUDIED_ROWS = 200  # All of a typed table, and a sample of a recorded one.
_LONGEST_HEADING = 200  # characters
_TITLE_ROWS = 10
_UNLIKE = 10  # A first row this many spreads away from the rest is made of labels, not readings.
_SETTINGS_WIDTH = 3  # Older oscilloscopes put a name, a value and a unit to the left of the first samples.


class NoNumbersError(InputError):
    """There is no table here; a caller with several sheets to look at goes on to the next."""

    def __init__(self) -> None:
        super().__init__("it holds no rows of numbers. Is it the right file, and was anything recorded?")


@dataclass
class Layout:
    fields: list[Field]
    start: int = 0  # The index of the first row of data.
    decimal: str = "."
    remarks: bool = False  # Whether a row may end in a remark, even a numeric one.
    above: set[tuple[str, ...]] = field(
        default_factory=set
    )  # A logger that restarts prints these rows again.
    assumed: list[str] = field(default_factory=list)


def find_layout(head: Sequence[Row], later: Sequence[Row] = (), separator: str = "") -> Layout:
    """Read the layout off a table's first rows and a sample of later ones. A workbook has no separator."""
    for start, row in enumerate(head[:_TITLE_ROWS]):
        if len(row) <= 4 or row[0].lower() != "record length":
            continue
        if is_number(row[3]) and is_number(row[4]) and not is_number(row[2]):
            return replace(_beside_settings(head[start:]), start=start)
        if row[3] == "Source":
            blank = [""] * _SETTINGS_WIDTH
            layout = find_layout([[*blank, *row[_SETTINGS_WIDTH:]] for row in head], later, separator)
            layout.fields[:_SETTINGS_WIDTH] = [Field(numeric=False) for _ in blank]
            return layout
    rows = [row for row in (*head, *later) if has_value(row)]
    if not rows:
        raise NoNumbersError
    check_channels(max(map(width_of, rows)))
    body = rows[len(rows) // 3 :] if len(rows) > 3 * _CONVINCING_RUN else rows
    body = body[:: len(body) // _STUDIED_ROWS + 1]
    widths = Counter(map(width_of, body))
    width = max((size for size, count in widths.items() if count * 10 >= len(body)), default=max(widths))
    numeric = [mostly_values(filled(body, index)) for index in range(width)]
    start = _first_data_row(head, numeric)
    data = [row for row in (*head[start:], *later) if has_value(row)]
    data[_STUDIED_ROWS:] = data[_STUDIED_ROWS :: len(data) // _STUDIED_ROWS + 1]
    headings, units = find_header(head[:start], data, numeric, separator)
    assumed = []
    if not headings and _labels_are_numbers(data):
        headings, data, start = list(data[0]), data[1:], start + 1
        assumed.append("The first row holds the columns' names, although they are numbers.")
    count = max(width, width_of(headings), width_of(data[0]) if not headings else 0)
    check_channels(count)
    layout = Layout([Field() for _ in range(count)], start, assumed=assumed)
    layout.above = {tuple(row[: width_of(row)]) for row in head[:start] if not has_value(row)}
    columns = [filled(data, index) for index in range(count)]
    marks = set[str]().union(*(evident_marks(cells, separator) for cells in columns))
    layout.decimal = "," if marks == {","} else "."
    for index, column in enumerate(layout.fields):
        column.heading = headings[index][:_LONGEST_HEADING] if index < len(headings) else ""
        stated = units[index].strip("()[]{} ") if index < len(units) else ""
        column.unit = stated if stated not in ("", "-") else split_heading(column.heading)[1]
        layout.assumed += study(column, index, columns[index], marks, separator)
    return layout


def _beside_settings(head: Sequence[Row]) -> Layout:
    """Tektronix's older form: each channel has its settings, then time, value and a blank."""
    check_channels(len(head[0]))
    fields: list[Field] = []
    for start in range(0, len(head[0]) - 4, 6):
        settings = {row[start].title(): row[start + 1] for row in head[:30] if len(row) > start + 1}
        fields += [Field(numeric=False) for _ in range(start + _SETTINGS_WIDTH - len(fields))]
        across = settings.get("Horizontal Units", "s")
        fields.append(Field("Time" if across.lower() == "s" else "Frequency", across))
        fields.append(Field(settings.get("Source", ""), settings.get("Vertical Units", "")))
    return Layout(fields, decimal="," if "," in head[0][3] else ".")


def _tally(row: Row, numeric: Sequence[bool]) -> tuple[int, int]:
    """How many of the cells that should hold values do, and how many hold words."""
    cells = [cell for cell, wanted in zip(row, numeric, strict=False) if wanted and not is_missing(cell)]
    values = sum(map(is_value, cells))
    return values, len(cells) - values


def _first_data_row(head: Sequence[Row], numeric: Sequence[bool]) -> int:
    tallies = {i: _tally(row, numeric) for i, row in enumerate(head) if any(row) and not is_comment(row)}
    order = [index for index, tally in tallies.items() if any(tally)]
    runs = [0] * (len(order) + 1)
    for place in reversed(range(len(order))):
        values, words = tallies[order[place]]
        runs[place] = runs[place + 1] + 1 if values and not words else 0
    if not any(runs):
        if mixed := [index for index in order if tallies[index][0]]:
            return mixed[0]
        raise NoNumbersError
    enough = min(max(runs), _CONVINCING_RUN)
    place = next(place for place, run in enumerate(runs) if run >= enough)
    full = sum(numeric)
    # A remark or a spoilt reading among the first rows does not make those above it a preamble.
    for above in reversed(range(place)):
        values, words = tallies[order[above]]
        if not values and words == full and (full > 1 or not above or not runs[above - 1]):
            break
        cells = [cell for cell, wanted in zip(head[order[above]], numeric, strict=False) if wanted]
        under_names = above > 0 and tallies[order[above - 1]] == (0, full)
        # Names such as "x-axis,1,2" have no digit in the first cell; a spoilt reading has.
        if (
            values == full
            or (values and under_names and any(map(str.isdigit, cells[0])) and above + 1 == place)
            or (values and under_names and is_value(cells[0]))
        ):
            place = above
    return order[place]


def _labels_are_numbers(rows: Sequence[Row]) -> bool:
    """Whether the first row is so unlike the rest that it must label them, as masses label readings."""
    first = list(rows[0][: width_of(rows[0])])
    if len(first) < 2 or len(rows) <= 3 or len(set(first)) < len(first) or not all(map(is_value, first)):
        return False
    if all(map(unit_in, first)) and not any(map(unit_in, rows[1])):
        return True
    if first == [str(n) for n in range(len(first))] and not any(cell.isdigit() for cell in rows[1]):
        return True  # As pandas names the columns of an array.
    unlike = 0
    for index, label in enumerate(first):
        rest = [number(cell) for cell in filled(rows[1:], index) if is_number(cell)]
        if len(rest) < 3 or (rest == sorted(rest) and rest[0] < rest[-1] and len(rest) > _CONVINCING_RUN):
            return False
        unlike += abs(number(label) - statistics.median(rest)) > _UNLIKE * (max(rest) - min(rest))
    return unlike >= max(2, len(first) - 1)
