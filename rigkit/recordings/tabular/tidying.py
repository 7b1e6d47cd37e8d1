"""Undoing what other programs did to a whole text, so that a line is a row and its cells are bare."""

import itertools
import re
from collections.abc import Sequence

from rigkit.errors import InputError
from rigkit.recordings.limits import check_values
from rigkit.recordings.tabular.clocks import is_clock
from rigkit.recordings.tabular.dialect import SINGLE, find_separator, sample_lines, split
from rigkit.recordings.tabular.numbers import is_missing, is_number

_COLOUR = re.compile(r"\x1b\[[\d;]{0,20}[A-Za-z]")
_WIDE_NUMBER = re.compile(r"[－＋]?[０-９][０-９．]*")
_NARROW = str.maketrans("０１２３４５６７８９．－＋", "0123456789.-+")
_CELL_OVER_LINES = re.compile(r'(?<![^,;\t\n])"[^"\n]{0,500}\n(?:[^"]|""){0,500}+"(?![^,;\t\r\n])')
# What may be round each line, and the line without it. Each is undone if most lines with numbers have it.
_WRAPPINGS = [
    re.compile(pattern, re.MULTILINE)
    for pattern in (
        r'^"?([^";\n]*\.\d[^";\n]*,[^";\n]*|[^\W\d][^";\n]*+)"?;+(?=\r?$)',  # After a European Excel.
        r'^"([^"\n]*)"(?=\r?$)',
        r"^([-\d][^;,\n]*? [^;,\n]*+);(?=\r?$)",
        r"^b'([^'\\\n]*)(?:\\r)?(?:\\n)?'(?=\r?$)",  # Python printed the bytes that it read from a port.
        r"^[(\[{]([^()\[\]{}:\n]*),? ?[)\]}],?(?=\r?$)",
        r"^([-+.\d][^#\n]*?(?<=\S)) +#(?!N/A|NV\b|\w+/?0?[!?]).*",
    )
]
_JOINED = re.compile(r"-?\d+(?:\.\d+)?(?:[:/]-?\d+(?:\.\d+)?)++\s*")
_WHOLE_NUMBERS = re.compile(r"-?\d+(?:,-?\d+(?:[eE][-+]?\d+)?)++")
_LONGEST_TRIED = 2000  # characters; no program wraps a longer line, and the patterns are not tried on one.
_FEWEST_PAIRED = 20  # rows; with no names to count, fewer do not show that commas go in pairs.
_MOST_ROW_CHANNELS, _FEWEST_ROW_SAMPLES = 16, 50


def tidy(text: str) -> str:
    """Without colour codes, full-width digits, line breaks in cells, or quotes and brackets round lines."""
    if "\x1b" in text:
        text = _COLOUR.sub("", text)
    sample = "\n".join(itertools.chain(*sample_lines(text)))
    if _WIDE_NUMBER.search(sample):
        text = _WIDE_NUMBER.sub(lambda found: found[0].translate(_NARROW), text)
    if re.search(r"\d，[-\d]", sample):
        text = text.replace("，", ",")
    if any(line.count('"') % 2 for line in sample.split("\n")):
        text = _CELL_OVER_LINES.sub(lambda cell: " ".join(cell[0].split()), text)
    rows = [line for line in sample.split("\n") if re.search(r"\d", line)]
    rows = [line[:_LONGEST_TRIED] for line in rows[len(rows) // 3 :: len(rows) // 50 + 1]]
    joined = [line for line in rows if _JOINED.fullmatch(line) and not is_clock(line.strip())]
    if 2 * len(joined) > len(rows):
        return re.sub(r"(?<=\d)[:/](?=-?\d)", ";", text)
    for wrapping in _WRAPPINGS:
        inner = [found[1] for line in rows if (found := wrapping.match(line))]
        # One quoted number a line is an ordinary column, and its quotes show that a comma is decimal.
        if 2 * len(inner) > len(rows) and not (wrapping is _WRAPPINGS[1] and all(map(is_number, inner))):
            lines = text.split("\n")
            return "\n".join(wrapping.sub(r"\1", x) if len(x) < _LONGEST_TRIED else x for x in lines)
    return text


def with_points(text: str, head: Sequence[str]) -> str | None:
    """The text with decimal points, if commas both mark its decimals and separate its columns."""
    lines = [line.strip() for line in head]
    first = next((index for index, line in enumerate(lines) if _WHOLE_NUMBERS.fullmatch(line)), len(lines))
    rows = [line.split(",") for line in lines[first:] if _WHOLE_NUMBERS.fullmatch(line)]
    if not rows or 2 * len(rows) < sum(map(bool, lines[first:])):
        return None
    names = next((line.split(",") for line in reversed(lines[:first]) if line), [])
    widths = {len(row) for row in rows[:-1] or rows}
    zeros = {place % 2 for row in rows for place, cell in enumerate(row) if re.match(r"0\d", cell)}
    if not zeros or max(widths) < 3 or max(widths) <= len(names):
        return None
    signed = any(cell.startswith("-") for row in rows for cell in row[1::2])
    counted = widths == {2 * len(names)} or (len(names) < 2 and len(rows) >= _FEWEST_PAIRED)
    if counted and zeros == {1} and not signed and len(widths) == 1 and max(widths) % 2 == 0:
        offset = sum(len(line) + 1 for line in head[:first])
        return text[:offset] + re.sub(r"(?<![^,\n])([^,\n]*),(\d[^,\n]*)", r"\1.\2", text[offset:])
    if len(names) > 1 or len(widths) > 1:
        raise InputError(
            "commas both separate the columns and mark the decimals, so the numbers cannot be told apart. "
            "Save it with semicolons or tabs between the columns."
        )
    return None


def turned(head: Sequence[str], text: str) -> str | None:
    """The text with its rows as columns, if it has a few long rows of numbers: a row for each channel."""
    lines = [line for line in head if line.strip()]
    if not 0 < len(lines) <= _MOST_ROW_CHANNELS or min(map(len, lines)) < 2 * _FEWEST_ROW_SAMPLES:
        return None
    lines = [line for line in text.split("\n", _MOST_ROW_CHANNELS) if line.strip()]
    if "\n" in lines[-1].strip() or (separator := find_separator(lines)[0]) == SINGLE:
        return None
    rows = [split(line.strip(), separator) for line in lines]
    numbers = all(is_number(cell) or is_missing(cell) for row in rows for cell in row[1:_FEWEST_ROW_SAMPLES])
    if not numbers or min(map(len, rows)) < _FEWEST_ROW_SAMPLES:
        return None
    check_values(len(rows) * max(map(len, rows)))
    return "".join(";".join(cells) + ";\n" for cells in itertools.zip_longest(*rows, fillvalue=""))
