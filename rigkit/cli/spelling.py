"""Symbols spelled out for a console or a file whose code page lacks them, as those of Windows do."""

import codecs
import io
import sys
import unicodedata

# A question mark in the place of one of these would change what a number means.
_SPELLED = {
    **dict.fromkeys("−–—─━", "-"),
    **dict.fromkeys("‘’′", "'"),
    **dict.fromkeys("“”″", '"'),
    **dict.fromkeys("µμ", "u"),
    **dict.fromkeys("Ω\u2126", "ohm"),
    "±": "+/-",
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "≠": "!=",
    "×": "x",
    "·": "*",
    "√": "sqrt",
    "°": " deg",
    "²": "^2",
    "³": "^3",
    "⁴": "^4",
    "½": "1/2",
    "→": "->",
    "…": "...",
    "∠": "at",
}


def spell_missing_symbols() -> None:
    """Make standard output and error write any text, in whatever encoding they have."""
    codecs.register_error("rigkit-spell", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="rigkit-spell")


def _spell(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_plain, error.object[error.start : error.end])), error.end


def _plain(symbol: str) -> str:
    name = unicodedata.name(symbol, "")
    if symbol not in _SPELLED and name.startswith("GREEK"):
        letter = name.split()[-1]
        return letter.capitalize() if symbol.isupper() else letter.lower()
    unaccented = unicodedata.normalize("NFKD", symbol).encode("ascii", "ignore").decode()
    return _SPELLED.get(symbol) or unaccented or "?"
