"""Numbers as engineers type them: 0,8 and 2×10^5, 1 500 and 1 1/2."""

import re
import unicodedata

from rigkit.errors import InputError

_DIGITS = r"(?:[1-9]\d{0,2}(?:[ ']\d{3})+(?!\d)(?:[.,]\d+)?|\d+(?:[.,]\d+)*\.?|[.,]\d+)"
_POWER = r"10(?:\^|\*\*)\(?([-+]?\d+)\)?"
_NUMERAL = re.compile(
    rf"([-+]?) ?(?:{_POWER}|(?:(\d+)[ -](?=\d+/\d))?({_DIGITS})"
    rf"(?:[eE]([-+]?\d+)| ?[x×*·] ?{_POWER}| ?[/:] ?({_DIGITS}))?)",
    re.ASCII,
)
_GROUPED = r"[1-9]\d{0,2}(?:X\d{2,3})*X\d{3}"
_RAISED = re.compile("[⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_MARKS = str.maketrans("−–‑⁄∕º˚′’″”⋅∙•", "---//°°''\"\"···")


def plain(text: str) -> str:
    """`text` with one spelling for each of the signs that keyboards and word processors vary."""
    text = re.sub("(?=[¼-¾⅐-⅞])", " ", _RAISED.sub(r"^\g<0>", text)).translate(_MARKS)
    text = unicodedata.normalize("NFKC", text).translate(_MARKS)
    return re.sub(r"\+ ?/? ?-", "±", " ".join(text.split()))


def leading_number(text: str) -> tuple[float, str] | None:
    """The number that plain `text` starts with, and what follows it.

    >>> [leading_number(text) for text in ("0,8 m", "2x10^5 N", "1 1/2 in", "2/3")]
    [(0.8, 'm'), (200000.0, 'N'), (1.5, 'in'), (0.6666666666666666, '')]
    """
    if not (match := _NUMERAL.match(text)):
        return None
    sign, bare_power, whole, digits, exponent, power, divisor = match.groups()
    value = float(f"{_decimal(digits or '1')}e{bare_power or exponent or power or 0}")
    if divisor:
        if not (below := float(_decimal(divisor))):
            raise InputError(f"{match[0]!r} divides by zero.")
        value = value / below + float(whole or 0)
    return -value if sign == "-" else value, text[match.end() :].strip()


def _decimal(digits: str) -> str:
    """The digits with a decimal point and no grouping."""
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits):
        either = digits.replace(",", ""), digits.replace(",", ".")
        raise InputError(f"{digits!r} could be {' or '.join(either)}: write one of those.")
    bare = re.sub("[ ']", "", digits)
    if bare.count(",") + bare.count(".") <= 1:
        return bare.replace(",", ".")
    for group, point in (",.", ".,"):
        if re.fullmatch(rf"{_GROUPED.replace('X', f'[{group}]')}(?:[{point}]\d*)?", bare):
            return bare.replace(group, "").replace(",", ".")
    raise InputError(f"{digits!r} is not a number: check its commas and points.")
