"""Where a table's data start, what its columns are called, and how each writes its values."""

import re
import statistics
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from rigkit.errors import InputError
from rigkit.recordings.headings import is_unit, split_heading
from rigkit.recordings.limits import check_channels
from rigkit.recordings.tabular.clocks import Clock, is_clock, lacks_a_field
from rigkit.recordings.tabular.dialect import COMMENT, SEPARATORS, SPACES, split
from rigkit.recordings.tabular.numbers import decimal_marks, is_missing, is_number, number, unit_in

Row = Sequence[str]
_CONVINCING_RUN = 5  # rows of numbers in a row; settings above a table seldom make as many.
_HEADER_DEPTH = 8  # How far above the data a row of names may be.
_UNLIKE = 10  # A first row this many spreads away from the rest is made of labels, not readings.


class NoNumbersError(InputError):
    """There is no table here; a caller with several sheets to look at goes on to the next."""

    def __init__(self) -> None:
        super().__init__("it holds no rows of numbers. Is it the right file, and was anything recorded?")


@dataclass
class Field:
    """How to read one column."""

    heading: str = ""
    unit: str = ""
    numeric: bool = True
    clock: Clock | None = None
    thousands: str = ""
    suffix: str = ""  # A unit typed in the cells themselves.


@dataclass
class Layout:
    fields: list[Field]
    start: int = 0  # The index of the first row of data.
    decimal: str = "."
    remarks: bool = False  # Whether a row may end in a remark, even a numeric one.
    assumed: list[str] = field(default_factory=list)


def find_layout(head: Sequence[Row], later: Sequence[Row] = (), separator: str = "") -> Layout:
    """Read the layout off a table's first rows and a sample of later ones. A workbook has no separator."""
    if head and _has_settings_beside(head[0]):
        return _beside_settings(head)
    rows = [row for row in (*head, *later) if _has_value(row) and not is_comment(row)]
    if not rows:
        raise NoNumbersError
    check_channels(max(map(_width, rows)))
    body = rows[len(rows) // 3 :] if len(rows) > 3 * _CONVINCING_RUN else rows
    widths = Counter(map(_width, body))
    width = max((size for size, count in widths.items() if count * 10 >= len(body)), default=max(widths))
    numeric = [_mostly_values(_cells(body, index)) for index in range(width)]
    start = _first_data_row(head, numeric)
    headings, units = _headings(head[:start], numeric, separator)
    data = [row for row in (*head[start:], *later) if _has_value(row) and not is_comment(row)]
    assumed = []
    if not headings and _labels_are_numbers(data):
        headings, data, start = list(data[0]), data[1:], start + 1
        assumed.append("The first row holds the columns' names, although they are numbers.")
    count = max(width, _width(headings), _width(data[0]) if not headings else 0)
    check_channels(count)
    layout = Layout([Field() for _ in range(count)], start, assumed=assumed)
    marks = decimal_marks(cell for row in data for cell in row[:count])[0]
    layout.decimal = "," if marks == {","} else "."
    for index, column in enumerate(layout.fields):
        column.heading = headings[index] if index < len(headings) else ""
        stated = units[index].strip("()[]{} ") if index < len(units) else ""
        column.unit = stated if stated not in ("", "-") else split_heading(column.heading)[1]
        layout.assumed += _study(column, index, _cells(data, index), marks, separator)
    return layout


def _has_settings_beside(row: Row) -> bool:
    return len(row) > 4 and row[0] == "Record Length" and is_number(row[3]) and is_number(row[4])


def _beside_settings(head: Sequence[Row]) -> Layout:
    """Tektronix's older form: each channel has three columns of settings, time, value and a blank."""
    check_channels(len(head[0]))
    fields: list[Field] = []
    for start in range(0, len(head[0]) - 4, 6):
        settings = {row[start]: row[start + 1] for row in head[:30] if len(row) > start + 1}
        fields += [Field(numeric=False) for _ in range(start + 3 - len(fields))]
        across = settings.get("Horizontal Units", "s")
        fields.append(Field("Time" if across.lower() == "s" else "Frequency", across))
        fields.append(Field(settings.get("Source", ""), settings.get("Vertical Units", "")))
    return Layout(fields, decimal="," if "," in head[0][3] else ".")


def is_comment(row: Row) -> bool:
    return bool(row and row[0][:1] in "#%/" and COMMENT.match(row[0]))


def _is_value(cell: str) -> bool:
    return is_number(cell) or is_clock(cell) or bool(unit_in(cell))


def _has_value(row: Row) -> bool:
    return any(map(_is_value, row))


def _width(row: Row) -> int:
    return next((index for index in range(len(row), 0, -1) if row[index - 1]), 0)


def _cells(rows: Sequence[Row], index: int) -> list[str]:
    return [row[index] for row in rows if index < len(row) and not is_missing(row[index])]


def _mostly_values(cells: Sequence[str]) -> bool:
    return 2 * sum(map(_is_value, cells)) >= len(cells)


def _tally(row: Row, numeric: Sequence[bool]) -> tuple[int, int]:
    """How many of the cells that should hold values do, and how many hold words."""
    cells = [cell for cell, wanted in zip(row, numeric, strict=False) if wanted and not is_missing(cell)]
    values = sum(map(_is_value, cells))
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
    place = next(place for place, run in enumerate(runs) if run >= min(max(runs), _CONVINCING_RUN))
    full = sum(numeric)
    # A remark or a spoilt reading among the first rows does not make those above it a preamble.
    for above in reversed(range(place)):
        values, words = tallies[order[above]]
        if not values and words == full and (full > 1 or not above or not runs[above - 1]):
            break
        first_cell = next(
            (cell for cell, wanted in zip(head[order[above]], numeric, strict=False) if wanted), ""
        )
        under_names = above > 0 and tallies[order[above - 1]] == (0, full)
        if values == full or (values and under_names and _is_value(first_cell)):
            place = above
    return order[place]


def _headings(above: Sequence[Row], numeric: Sequence[bool], separator: str) -> tuple[list[str], list[str]]:
    """The row of names and the row of units, either of which may be missing."""
    rows = [row for row in above if any(re.search(r"[^-=_*+|:#\s]", cell) for cell in row)]
    units: list[str] = []
    commented: list[str] = []
    for row in reversed(rows[-_HEADER_DEPTH:]):
        cells = _as_headings(row, len(numeric), separator)
        named = [cell for cell, wanted in zip(cells, numeric, strict=False) if wanted and cell]
        if 2 * len(named) <= sum(numeric) and not (
            named and len(cells) >= len(numeric) and _are_units(named)
        ):
            continue
        if not units and _are_units(named):
            units = cells
        elif is_comment(row):  # A remark may stand between the names and the data.
            commented = commented or (cells if _width(cells) == len(numeric) else [])
        elif commented and _width(cells) != len(numeric):
            break
        elif not _is_setting(cells):
            return cells, units
    if commented:
        return commented, units
    bracketed = all(cell[:1] in "([" for cell in units)
    return units, units if bracketed or any(len(cell) > 1 for cell in units) else []


def _is_setting(cells: Row) -> bool:
    """A row such as "Sample rate,1000", as against names such as "x-axis,1"."""
    return _width(cells) == 2 and _is_value(cells[1]) and not re.fullmatch(r"\d", cells[1])


def _as_headings(row: Row, width: int, separator: str) -> list[str]:
    cells = list(row)
    if (is_comment(row) and row[0] not in ("#", "%")) or (is_comment(row) and separator == SPACES):
        cells[0] = COMMENT.sub("", cells[0], count=1)
        cells = cells[1:] if separator == SPACES and not cells[0] else cells
    if len(cells) == width or not separator:
        return cells
    line = separator.join(cells)
    # A unit stays with its name, and a sketch may print its headings with another separator.
    tries = [re.findall(r"\S+(?: [(\[][^)\]]*[)\]]| / \S+)?", line)] if separator == SPACES else []
    tries += [re.findall(r"\S[^(\[]*[(\[][^)\]]*[)\]]", line)] if separator == SPACES else []
    if len(cells) == 1 or separator == SPACES:
        tries += [split(line, mark) for mark in SEPARATORS if mark != SPACES and width > 1]
    return next((cells for cells in tries if len(cells) == width), [] if separator == SPACES else cells)


def _are_units(cells: Sequence[str]) -> bool:
    known = sum(is_unit(cell) or cell == "-" or bool(re.fullmatch(r"[(\[].*[)\]]", cell)) for cell in cells)
    short = all(len(cell) <= 8 for cell in cells)
    return known == len(cells) or (short and 2 * known >= len(cells) + (cells[0].lower() != "second"))


def _labels_are_numbers(rows: Sequence[Row]) -> bool:
    """Whether the first row is so unlike the rest that it must label them, as masses label readings."""
    first = list(rows[0][: _width(rows[0])])
    if len(first) < 2 or len(rows) <= 3 or len(set(first)) < len(first) or not all(map(_is_value, first)):
        return False
    if all(map(unit_in, first)) and not any(map(unit_in, rows[1])):
        return True
    if first == [str(n) for n in range(len(first))] and not any(cell.isdigit() for cell in rows[1]):
        return True  # As pandas names the columns of an array.
    unlike = 0
    for index, label in enumerate(first):
        rest = [number(cell) for cell in _cells(rows[1:], index) if is_number(cell)]
        if len(rest) < 3 or (rest == sorted(rest) and rest[0] < rest[-1] and len(rest) > _CONVINCING_RUN):
            return False
        unlike += abs(number(label) - statistics.median(rest)) > _UNLIKE * (max(rest) - min(rest))
    return unlike >= max(2, len(first) - 1)


def _study(
    column: Field, index: int, cells: Sequence[str], file_marks: set[str], separator: str
) -> list[str]:
    """Settle how a column writes its values, and return what had to be assumed."""
    label = repr(column.heading) if column.heading else f"column {index + 1}"
    column.numeric = _mostly_values(cells)
    if 2 * sum(map(is_clock, cells)) > len(cells):
        column.clock = Clock.of(cells)
        return [f"Times such as {cells[-1]} in {label} are minutes and seconds."] * lacks_a_field(cells[-1])
    if suffixes := Counter(unit for cell in cells if not is_number(cell) and (unit := unit_in(cell))):
        column.suffix = column.unit if column.unit in suffixes else suffixes.most_common(1)[0][0]
        column.unit = column.suffix if 2 * suffixes.total() > len(cells) else column.unit or column.suffix
        column.suffix = column.suffix if column.suffix == column.unit else ""
        cells = [cell.removesuffix(column.suffix).rstrip() for cell in cells]
    sure, unsure = decimal_marks(cells)
    doubtful = unsure - sure
    if not separator or not doubtful:
        doubtful &= {","}  # A workbook's own numbers come with a point.
    if not doubtful:
        return []
    mark = min(doubtful)
    example = next(cell for cell in cells if mark in decimal_marks([cell])[1])
    if (known := sure or file_marks) and mark not in known:
        column.thousands = mark
        return [] if sure else [f"{example} in {label} means {example.replace(mark, '')}."]
    if mark == "," and not known:
        if separator != ";":
            raise InputError(
                f"{example!r} in {label} could be {example.replace(',', '')} or {example.replace(',', '.')}. "
                "Save the numbers with a decimal point and no thousands separator."
            )
        return [f"{example} in {label} means {example.replace(',', '.')}."]
    return []
