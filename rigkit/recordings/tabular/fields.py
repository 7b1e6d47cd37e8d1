"""How one column writes its values: as clock times, with a unit beside them, or with grouped digits."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from rigkit.errors import InputError
from rigkit.recordings.tabular.cells import is_value, mostly_values
from rigkit.recordings.tabular.clocks import Clock, is_clock, lacks_a_field
from rigkit.recordings.tabular.numbers import decimal_marks, is_number, number, unit_in

_LOGGED_ROWS = 30
_OTHER_MARK = {".": ",", ",": "."}


@dataclass
class Field:
    """How to read one column."""

    heading: str = ""
    unit: str = ""
    numeric: bool = True
    clock: Clock | None = None
    thousands: str = ""
    suffix: str = ""  # A unit typed in the cells themselves.
    labels: tuple[str, ...] = ()  # The sensors that the column names, each read as its place here.


def evident_marks(cells: Sequence[str], separator: str) -> set[str]:
    """The decimal marks that a column shows: in itself, or by grouping its thousands with the other."""
    sure, unsure = decimal_marks(cells)
    if sure or len(unsure) != 1 or (unsure == {"."} and separator not in (";", "\t")):
        return sure
    # Beside 810 and 954, 3.582 is three thousand odd.
    [mark] = unsure
    plain = [abs(number(cell)) for cell in cells if mark not in cell and is_number(cell)]
    marked = max(abs(number(cell)) for cell in cells if mark in cell and is_number(cell))
    return {_OTHER_MARK[mark]} if sum(max(100, 10 * marked) <= size < 1000 for size in plain) > 1 else set()


def study(column: Field, index: int, cells: Sequence[str], file_marks: set[str], separator: str) -> list[str]:
    """Settle how a column writes its values, and return what had to be assumed."""
    label = repr(column.heading) if column.heading else f"column {index + 1}"
    # A column that is partly numbers, and has digits throughout, is not one of notes.
    spoilt = 4 * sum(map(is_value, cells)) > len(cells) and all(any(map(str.isdigit, cell)) for cell in cells)
    column.numeric = spoilt or mostly_values(cells)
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
    if not doubtful:
        # Rows that were not sampled may yet reach a thousand.
        column.thousands = _OTHER_MARK[min(sure)] if len(sure) == 1 else ""
        return []
    mark = min(doubtful)
    example = next(cell for cell in cells if mark in decimal_marks([cell])[1])
    grouped, decimal = example.replace(mark, ""), example.replace(mark, ".")
    if known := evident_marks(cells, separator) or file_marks:
        column.thousands = mark * (mark not in known)
        return [f"{example} in {label} means {grouped}."] if column.thousands else []
    # A logger never groups digits, but someone who types a few speeds may.
    logged = separator != "," and len(cells) >= _LOGGED_ROWS
    if mark == "," and separator != ";" and not logged:
        raise InputError(
            f"{example!r} in {label} could be {grouped} or {decimal}. "
            "Save the numbers with a decimal point and no thousands separator."
        )
    return [f"{example} in {label} is {decimal}, not {grouped}."] if separator == ";" or mark == "," else []
