"""Where one table ends and another begins below it: a second run, or results worked out from the first."""

import re
from collections.abc import Sequence

from rigkit.errors import InputError
from rigkit.headings import is_unit, names_time, split_heading
from rigkit.recordings.tabular.cells import Row, has_value, is_comment, is_value, width_of

LOOK_AHEAD = 8  # rows from a table's names to its first numbers.
_FEWEST_ROWS = 4
_MOST_TABLES = 100
_SENTENCE = re.compile(r"[.!?:]$|(?:\S+ ){5}")


def end_of_table(rows: Sequence[Row], above: set[tuple[str, ...]]) -> int | None:
    """The row at which the next table's titles start, among rows that begin with data; None if there is none.

    `above` holds the rows over the present table: when they come again, the same table goes on.
    """
    last = -1  # The latest row of data.
    for index, row in enumerate(rows):
        if (row and row[0][:1].isdigit()) or has_value(row):
            last = index
        elif last >= 0 and _are_names(row) and tuple(row[: width_of(row)]) not in above:
            first = next(filter(has_value, rows[index + 1 : index + 1 + LOOK_AHEAD]), None)
            if first is None or width_of(first) != width_of(row):
                continue
            set_apart = not all(map(any, rows[max(last + 1, index - LOOK_AHEAD) : index]))
            measured = any(names_time(cell) or is_unit(split_heading(cell)[1]) for cell in row)
            if set_apart or measured or width_of(first) != width_of(rows[last]):
                return last + 1
    return None


def first_table(head: Sequence[Row], later: Sequence[Row]) -> tuple[Sequence[Row], Sequence[Row]]:
    """Of a file's first rows and a sample of later ones, those that belong to its first table."""
    run = 0
    for index, row in enumerate(head):
        # Settings have a word in front. A table is rows of nothing but values.
        run = run + 1 if has_value(row) and all(map(is_value, filter(None, row))) else run * (not any(row))
        if run == _FEWEST_ROWS:
            end = end_of_table(head[index:], {tuple(row[: width_of(row)]) for row in head[:index]})
            return (head, later) if end is None else (head[: index + end], ())
    return head, later


def check_tables(count: int) -> None:
    if count > _MOST_TABLES:
        raise InputError(f"it has over {_MOST_TABLES} tables, one below another. Save each run by itself.")


def title_in(preamble: Sequence[Row], place: int) -> str:
    """A table's own title, such as "Run 2", or else its place."""
    titles = [row[0] for row in preamble if width_of(row) == 1 and len(row[0]) <= 30]
    return titles[-1] if titles else f"table {place}"


def _are_names(row: Row) -> bool:
    """Two or more names, as against a prompt with a comma in it."""
    cells = [cell[:100] for cell in row if cell]
    worded = sum(cell[:1].isalpha() and cell.lower() not in ("nan", "n/a", "ovf", "null") for cell in cells)
    return worded > 1 and not is_comment(row) and not any(map(_SENTENCE.search, cells))
