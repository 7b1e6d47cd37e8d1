"""Numbers as people write them."""

import functools
import math
import re
from collections.abc import Iterable, Sequence

import numpy as np

from rigkit.arrays import Floats
from rigkit.headings import is_unit

_SPACERS = " \u00a0\u202f\u2009'’"
_DIGITS = (
    rf"[1-9]\d{{0,2}}(?:[{_SPACERS}]\d{{3}})+(?:[.,]\d+)?|[1-9]\d{{0,2}}(?:,\d{{2,3}})*,\d{{3}}\.\d+"
    r"|[1-9]\d{0,2}(?:\.\d{3})+,\d+|[1-9]\d{0,2}(?:,\d{2,3})+,\d{3}|[1-9]\d{0,2}(?:\.\d{3}){2,}"
    r"|\d+(?:\.\d*|,\d+)?|[.,]\d+"
)
NUMBER = re.compile(rf"[-+−–]?(?:{_DIGITS})(?:[eEdD][-+−]?\d+)?")
_OWED = re.compile(rf"\(((?:{_DIGITS}))\)|((?:{_DIGITS}))-")  # A spreadsheet's other ways to show a minus.
_WITH_UNIT = re.compile(rf"({NUMBER.pattern})\s*([^\d\s.,].{{0,11}})")
_EITHER = re.compile(r"[-+−–]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234 is a thousand-odd or one-and-a-bit.
_PLAIN = str.maketrans({"−": "-", "–": "-", "d": "e", "D": "e", **dict.fromkeys(_SPACERS)})
_MISSING = re.compile(r"(?i)|-{1,3}|[–—?.]|-?nan|n/?a|n\.a\.|null|none|#n/a|#nv|#[\w/]+[!?]|ovf|-?1\.#\w+")
_WORDS = {
    **dict.fromkeys(("inf", "+inf", "infinity", "∞", "+∞"), math.inf),
    **dict.fromkeys(("-inf", "-infinity", "-∞"), -math.inf),
    "true": 1.0,
    "false": 0.0,
}
_LONGEST = 400  # characters: the largest float written out in full has 309.


@functools.lru_cache(maxsize=16_384)  # Finding a layout asks about each cell many times.
def _is_short_number(cell: str) -> bool:
    return bool(NUMBER.fullmatch(_signed(cell)) or cell.lower() in _WORDS)


def is_number(cell: str) -> bool:
    return len(cell) <= _LONGEST and _is_short_number(cell)


def is_missing(cell: str) -> bool:
    """Whether a cell is empty, or holds one of the usual marks for "no reading"."""
    return len(cell) <= _LONGEST and bool(_MISSING.fullmatch(cell))


def unit_in(cell: str) -> str:
    """The unit in a cell such as "12.5 g"; otherwise empty."""
    match = _WITH_UNIT.fullmatch(cell) if len(cell) <= _LONGEST else None
    return match[2] if match and is_unit(match[2]) else ""


def number(cell: str, thousands: str = "", unit: str = "") -> float:
    """A cell's value, or NaN. `thousands` is the mark, if any, that groups digits in the likes of 1,234.

    >>> number("1.234,5"), number("1,234"), number("1,234", thousands=","), number("2 g", unit="g")
    (1234.5, 1.234, 1234.0, 2.0)
    """
    if unit:
        cell = cell.removesuffix(unit).rstrip()
    if len(cell) > _LONGEST or not NUMBER.fullmatch(cell := _signed(cell)):
        return _WORDS.get(cell.lower(), math.nan)
    if thousands and thousands in cell and _EITHER.fullmatch(cell):
        return float(cell.translate(_PLAIN).replace(thousands, ""))
    grouping = {",": ".", ".": ",", "": ""}[_decimal_mark(cell)]
    return float(cell.translate(_PLAIN).replace(grouping, "").replace(",", "."))


def numbers(cells: Sequence[str], thousands: str = "", unit: str = "") -> Floats:
    """`number` for a whole column."""
    joined = "\n".join(cells)
    if not (thousands and thousands in joined) and "_" not in joined and joined.count("\n") == len(cells) - 1:
        try:
            return np.array([float(cell or "nan") for cell in joined.replace(",", ".").split("\n")])
        except ValueError:
            pass
    return np.array([number(cell, thousands, unit) for cell in cells], dtype=float)


def decimal_marks(cells: Iterable[str]) -> tuple[set[str], set[str]]:
    """The marks that are surely decimal in these numbers, and those that could also group thousands."""
    sure: set[str] = set()
    unsure: set[str] = set()
    for cell in cells:
        if ("," in cell or "." in cell) and is_number(cell):
            (unsure if _EITHER.fullmatch(_signed(cell)) else sure).add(_decimal_mark(cell))
    return sure, unsure


def _signed(cell: str) -> str:
    owed = _OWED.fullmatch(cell) if cell.endswith((")", "-")) else None
    return f"-{owed[1] or owed[2]}" if owed else cell


def _decimal_mark(cell: str) -> str:
    """The last mark, unless it is repeated: then it groups digits, and the decimal mark is the other."""
    last = "," if cell.rfind(",") > cell.rfind(".") else "." if "." in cell else ""
    if last and cell.count(last) > 1:
        return "." if last == "," else ","
    return last
