"""Which of the rows above a table names its columns, and which gives their units."""

import itertools
import re
from collections.abc import Sequence

from rigkit.headings import is_unit, names_index, names_time
from rigkit.recordings.tabular.cells import Row, filled, is_comment, is_value, width_of
from rigkit.recordings.tabular.dialect import COMMENT, SEPARATORS, SPACES, split
from rigkit.recordings.tabular.numbers import number

_DEPTH = 10  # How far above the data a row of names may be.
_LONGEST_UNIT, _LONGEST_SYMBOL = 8, 3
_ANNOUNCES = re.compile(r"(?i)(?:headers?|columns?|fields?):?")


def find_header(
    above: Sequence[Row], data: Sequence[Row], numeric: Sequence[bool], separator: str
) -> tuple[list[str], list[str]]:
    """The row of names and the row of units, in line with the data. Either may be empty."""
    used = [index for index in range(len(numeric)) if any(index < len(row) and row[index] for row in data)]
    wanted = [index for index in used if numeric[index]]
    rows = [row for row in above if any(re.search(r"[^-=_*+|:#`\s]", cell) for cell in row)][-_DEPTH:]
    lined = [_lined_up(_as_headings(row, len(numeric), separator), used) for row in rows]
    named = [[cells[index] for index in wanted if index < len(cells) and cells[index]] for cells in lined]
    full = [2 * len(cells) > len(wanted) for cells in named]
    names, units = _nearest(rows, lined, named, full, len(numeric))
    if len(units) < 2 or units is names:
        # Some loggers go on, below the names and units, to give each column's date and settings.
        for place in range(1, len(rows)):
            timed = full[place - 1] and _names_a_time(named[place - 1])
            nearer = names is lined[place] or not _names_a_time(names)
            if timed and nearer and full[place] and _could_be_units(named[place]):
                names, units = lined[place - 1], lined[place]
    elif (place := next((p for p, cells in enumerate(lined) if cells is names), 0)) and full[place - 1]:
        symbols = all(len(cell) <= _LONGEST_SYMBOL or cell in lined[place - 1] for cell in names)
        if symbols and _names_a_time(named[place - 1]):
            names = lined[place - 1]  # Logger Pro gives each column a long name and a short one.
    if not names:
        return _labels_in_rows(data, numeric), units
    return ["", *names] if _lacks_row_numbers(names, data, len(numeric)) else names, units


def _nearest(
    rows: Sequence[Row], lined: Sequence[list[str]], named: Sequence[Row], full: Sequence[bool], width: int
) -> tuple[list[str], list[str]]:
    """The lowest row that can be names, and any row of units below it."""
    units: list[str] = []
    commented: list[str] = []
    for row, cells, words, is_full in reversed(list(zip(rows, lined, named, full, strict=True))):
        are_units = bool(words) and _are_units(words)
        if not is_full and not (are_units and len(cells) >= width):
            continue
        if not units and are_units:
            units = cells
        elif is_comment(row):  # A remark may stand between the names and the data.
            commented = commented or (cells if width_of(cells) == width else [])
        elif commented and width_of(cells) != width:
            break
        elif not _is_setting(cells):
            return cells, units
    if commented:
        return commented, units
    bracketed = all(cell[:1] in "([" for cell in units)
    return units, units if bracketed or any(len(cell) > 1 for cell in units) else []


def _names_a_time(cells: Row) -> bool:
    return any(names_time(cell.partition(" ")[0]) for cell in cells) and not any(map(is_value, cells))


def _is_setting(cells: Row) -> bool:
    """A row such as "Sample rate,1000", as against names such as "x-axis,1"."""
    if width_of(cells) != 2 or cells[0].lower() == "time (s)":
        return False
    return cells[0].endswith(":") > cells[1].endswith(":") or (is_value(cells[1]) and len(cells[1]) > 1)


def _as_headings(row: Row, width: int, separator: str) -> list[str]:
    cells = list(row)
    if is_comment(row) and (row[0] not in ("#", "%") or separator == SPACES):
        cells[0] = COMMENT.sub("", cells[0], count=1)
        cells = cells[1:] if separator == SPACES and not cells[0] else cells
    if len(cells) == width + 1 and _ANNOUNCES.fullmatch(cells[0]):
        return cells[1:]
    if cells and cells[0].startswith("DEF="):  # CASSY Lab
        cells = [cell.removeprefix("DEF=").replace('"', "") for cell in cells]
    if len(cells) == width or not separator:
        return cells
    line = separator.join(cells)
    # A unit stays with its name, and a sketch may print its headings with another separator.
    tries = [re.findall(r"\S+(?: [(\[][^)\]]*[)\]]| / \S+)?", line)] if separator == SPACES else []
    tries += [line.split()] if separator == SPACES else []
    tries += [re.findall(r"\S[^(\[]*[(\[][^)\]]*[)\]]", line)] if separator == SPACES else []
    if len(cells) == 1 or separator == SPACES:
        tries += [split(line, mark) for mark in SEPARATORS if mark != SPACES and width > 1]
    unmatched = [] if separator == SPACES and not (len(cells) == width - 1 > 1) else cells
    return next((cells for cells in tries if len(cells) == width), unmatched)


def _lined_up(cells: list[str], used: Sequence[int]) -> list[str]:
    """Names over the columns in use, where doubled tabs in one or the other have put them out of step."""
    words = [cell for cell in cells if cell]
    if len(words) != len(used) or len(words) < 2 or all(i < len(cells) and cells[i] for i in used):
        return cells
    if width_of(cells) > len(words) and used[-1] >= len(used):
        return cells  # Both have holes: an unnamed column beside an empty one.
    placed = dict(zip(used, words, strict=True))
    return cells if not cells[0] and not used[0] else [placed.get(i, "") for i in range(used[-1] + 1)]


def _could_be_units(cells: Row) -> bool:
    return all(len(cell) <= _LONGEST_UNIT for cell in cells) and any(map(is_unit, cells))


def _are_units(cells: Row) -> bool:
    known = sum(is_unit(cell) or cell == "-" or bool(re.fullmatch(r"[(\[].*[)\]]", cell)) for cell in cells)
    short = all(len(cell) <= _LONGEST_UNIT for cell in cells)
    return known == len(cells) or (short and 2 * known > len(cells))


def _labels_in_rows(data: Sequence[Row], numeric: Sequence[bool]) -> list[str]:
    """Names that a sketch prints before each number, as cells of their own."""
    names = [""] * len(numeric)
    for index in range(1, len(numeric)):
        if numeric[index] and not numeric[index - 1] and len(labels := set(filled(data, index - 1))) == 1:
            names[index] = labels.pop().rstrip(":= ")
    return names if len(data) > 2 and sum(map(bool, names)) > 1 else []


def _lacks_row_numbers(names: Row, data: Sequence[Row], width: int) -> bool:
    """Whether the names are one short because the rows are numbered, as R writes them."""
    if width_of(names) != width - 1 or not all(names) or names_index(names[0]):
        return False
    counts, next_column = ([number(cell) for cell in filled(data[:50], index)] for index in (0, 1))
    if len(counts) < 3 or any(b - a != 1 for a, b in itertools.pairwise(counts)):
        return False
    return names_time(names[0]) and all(a < b for a, b in itertools.pairwise(next_column))
