"""What rows of text cells hold, before it is known which of them are data."""

from collections.abc import Sequence

from rigkit.recordings.tabular.clocks import is_clock
from rigkit.recordings.tabular.dialect import COMMENT
from rigkit.recordings.tabular.numbers import is_missing, is_number, unit_in

Row = Sequence[str]


def is_comment(row: Row) -> bool:
    return bool(row and row[0][:1] in "#%/;" and COMMENT.match(row[0]))


def is_value(cell: str) -> bool:
    return is_number(cell) or is_clock(cell) or bool(unit_in(cell))


def has_value(row: Row) -> bool:
    return any(map(is_value, row)) and not is_comment(row)


def width_of(row: Row) -> int:
    """The number of cells up to the last that is not empty."""
    return next((index for index in range(len(row), 0, -1) if row[index - 1]), 0)


def filled(rows: Sequence[Row], index: int) -> list[str]:
    """A column's cells, less those that stand for no reading."""
    return [row[index] for row in rows if index < len(row) and not is_missing(row[index])]


def mostly_values(cells: Sequence[str]) -> bool:
    return 2 * sum(map(is_value, cells)) >= len(cells)
