"""Units of several words, such as N-m, kg m² and N/(m/s). Nothing here is evaluated as arithmetic."""

import re
from collections.abc import Iterator

from rigkit.errors import InputError
from rigkit.units.symbols import OUNCE, POUND, WEIGHT, Unit, meanings

_SPELLINGS = [
    (r"(?i)\b([rc])\. ?p\. ?([ms])\b\.?", r"\1p\2"),
    (r"(?i)\b(?:(k)\. ?m\. ?p|m\. ?p)\. ?h\b\.?", r"\1mph"),
    (r"(?i)\bh\. ?p\b\.?", "hp"),
    (r"(?i)\b(kg|g|lb)[-. ]?(?:wt|f|force)\b", r"\1f"),
    (r"\b([mc]?m)(s\^?-\d)", r"\1 \2"),  # ms⁻¹ is a speed, and never "per millisecond".
    (r"(?i)\bsq\.? ?([a-z]+)", r"\1^2"),
    (r"(?i)\bper\b", "/"),
    (r"\bc ?/ ?s\b", "Hz"),
    (r"^1 ?/", "/"),
    (r"\*\*", "^"),
    (r"\.$", ""),
]
_WORD = r"[^\W\d]+|[%°'\"]"
_FACTOR = re.compile(rf" ?([-*·×./]?) ?(?:\(([^()]+)\)|({_WORD}))(?: ?\^ ?\(?([-+]?\d)\)?|(-?\d))?(?!\d)")
# The longest unit of the course has four words.
_MOST_WORDS = 8


def readings(text: str) -> Iterator[Unit]:
    """What `text` can mean, the strict reading first. No two have one dimension, so that settles it.

    Books write N/m/s for N/(m/s) and kg/m s for kg/(m s), and a pound is as often a force as a mass.
    """
    for pattern, spelling in _SPELLINGS:
        text = re.sub(pattern, spelling, text)
    for weighed in (False, True):
        for slash in ("next", "all", "nested"):
            yield _product(text, slash, weighed)


def _product(text: str, slash: str, weighed: bool) -> Unit:
    """`slash` says what a stroke divides by: the next word, all that follow, or the rest as a fraction."""
    total, sign, at = Unit(), 1, 0
    for _ in range(_MOST_WORDS):
        if at == len(text):
            return total
        match = _FACTOR.match(text, at)
        if not match or (not at and match[1] not in ("", "/")):
            break
        joint, group, word, raised, suffixed = match.groups()
        if joint == "/":
            sign = -sign if slash == "nested" else -1
        elif slash == "next":
            sign = 1
        parts = [_product(group.strip(), slash, weighed)] if group else meanings(word)
        parts = [part * WEIGHT if weighed and part in (POUND, OUNCE) else part for part in parts]
        parts[-1] **= int(raised or suffixed or 1)
        for part in parts:
            total *= part**sign
        at = match.end()
    raise InputError(f"{text!r} is not a unit that rigkit knows.")
