"""What separates the cells of a text file."""

import csv
import itertools
import re
from collections.abc import Sequence

from rigkit.errors import InputError
from rigkit.recordings.tabular.clocks import is_clock
from rigkit.recordings.tabular.numbers import is_number, unit_in

SPACES = " "  # Any run of blanks.
SINGLE = "\n"  # No separator at all: one column.
SEPARATORS = ("\t", ";", "|", ",", SPACES)
COMMENT = re.compile(r"\s*\"?(?:#(?![\w/]+[!?]|N/A|NV\b)|%|//|;(?=[A-Za-z]))+\s*")
_TOLERANCE = re.compile(r" ?(?:±|\+/?-) ?[\d.]{1,20}(?:,\d+(?=[;\t]))?(?: ?%)?")  # It is part of its cell.
_SCORED_LINES = 120
# Among this many decimal fractions, all but 1 file in 20 would have one that starts with a zero.
_ENOUGH_FRACTIONS = 30
_HEAD_LINES = 1200  # More than any instrument's preamble.
_PLAIN_LINES = 210  # How many of the lines that start with a number are kept after the last that does not.
_DIGITS = set("0123456789")
_HEAD_CHARACTERS = 300_000
# Later parts are sampled too, since a column may start empty.
_PROBES, _PROBE_CHARACTERS, _PROBE_LINES = 16, 800, 8


def sample_lines(text: str) -> tuple[list[str], list[str]]:
    """The first lines, and a few from each later part."""
    head = text[: line_end(text, _HEAD_CHARACTERS)].split("\n", _HEAD_LINES)[:_HEAD_LINES]
    worded = max(
        (index for index, line in enumerate(head) if line.lstrip(" +-.\r")[:1] not in _DIGITS), default=0
    )
    head = head[: worded + _PLAIN_LINES]
    offset = sum(map(len, head)) + len(head)
    later: list[str] = []
    stride = max((len(text) - offset) // _PROBES, _PROBE_CHARACTERS)
    for place in range(len(text) - _PROBE_CHARACTERS, offset, -stride):
        later[:0] = text[place : place + _PROBE_CHARACTERS].split("\n")[1:-1][-_PROBE_LINES:]
    return head, later


def line_end(text: str, place: int) -> int:
    """Where the line after the one at `place` starts."""
    return text.find("\n", place) + 1 or len(text)


def split(line: str, separator: str) -> list[str]:
    """A line's cells, unquoted and trimmed."""
    if '"' in line:
        text = " ".join(line.split()) if separator == SPACES else line.replace("\r", "")
        try:
            cells = next(
                csv.reader([text], delimiter=separator.replace(SINGLE, "\x1f"), skipinitialspace=True)
            )
        except csv.Error:
            cells = [line]
        return [_unguarded(cell.strip()) for cell in cells]
    if separator == SPACES:
        return line.split()
    if "'" in line:
        return [_unguarded(cell.strip()) for cell in line.split(separator)]
    return [cell.strip() for cell in line.split(separator)]


def _unguarded(cell: str) -> str:
    """Without single quotes, or the marks that make a spreadsheet keep a cell as text."""
    if len(cell) > 1 and cell[0] == cell[-1] == "'":
        return cell[1:-1]
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return cell[1:] if re.match(r"'[-=+@\d]", cell) else cell


def find_separator(lines: Sequence[str]) -> tuple[str, list[str]]:
    """The separator that turns most of the text into numbers, and anything assumed in choosing it."""
    filled = [line for line in lines if line.strip()]
    body = [line for line in filled if not COMMENT.match(line)]
    scored = body[:: len(body) // _SCORED_LINES + 1]
    present = [mark for mark in SEPARATORS if any(mark in line.strip(" ") for line in scored)]
    scores = {mark: sum(_share(line, mark) for line in scored) for mark in [*present, SINGLE]}
    near_best = [mark for mark, score in scores.items() if score >= 0.9 * max(scores.values())]
    # A separator that only a title holds scores as well as none at all.
    dividing = [
        mark
        for mark in near_best
        if 2 * sum(len(split(line, mark)) > 1 for line in scored) >= len(scored)
        or (mark != SPACES and any(_share(line, mark) > 0.9 and mark in line for line in scored))
    ]
    best = max(dividing, key=lambda mark: round(scores[mark]), default=SINGLE)
    if best == "," and SINGLE in near_best:
        return _comma_or_decimal(filled)
    return best, []


def _share(line: str, separator: str) -> float:
    """How much of a line is numbers, when split this way."""
    cells = split(_TOLERANCE.sub("", line), separator)[:50]
    worth = (1 if is_number(cell) or is_clock(cell) else 0.95 if unit_in(cell) else 0 for cell in cells)
    return sum(len(cell) * part for cell, part in zip(cells, worth, strict=True)) / (
        sum(map(len, cells)) or 1
    )


def _comma_or_decimal(lines: Sequence[str]) -> tuple[str, list[str]]:
    """Whether lines such as 12,5 hold one number or two."""
    stripped = [line.strip() for line in lines]
    first = next((index for index, line in enumerate(stripped) if is_number(line)), 0)
    heading = stripped[first - 1] if first else ""
    rows = [line.partition(",") for line in stripped[first:] if is_number(line)]
    pairs = [(whole, fraction) for whole, comma, fraction in rows if comma]
    if any("." in whole + fraction or "," in fraction for whole, fraction in pairs):
        return ",", []
    decimal = SINGLE, ["The file has one column, with decimal commas."]
    if any(re.match(r"0\d", fraction) or whole == "-0" for whole, fraction in pairs):
        return decimal
    if sum(map(bool, split(heading, ","))) > 1:
        return ",", []
    wholes = [float(whole) for whole, _ in pairs if whole.isdigit()]
    counts_up = len(wholes) == len(pairs) > 2 and all(a < b for a, b in itertools.pairwise(wholes))
    long_fractions = sum(len(fraction) > 1 for _, fraction in pairs)
    if len(rows) - len(pairs) < 3 and (long_fractions >= _ENOUGH_FRACTIONS or (counts_up and not heading)):
        return ",", ["The comma separates two columns of whole numbers."]
    if heading or len(pairs) < len(rows) or not pairs:
        return decimal
    raise InputError(
        f"{','.join(pairs[0])!r} could be one number with a decimal comma, or two numbers. "
        "Add a first line that says which: 'sep=;' for one, 'sep=,' for two."
    )
