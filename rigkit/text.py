"""Text as people save it, and text made safe to show."""

import codecs
import locale
import re
from pathlib import Path

from rigkit.errors import InputError

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
# Rig files, certificates and typed readings are a few kilobytes.
MAX_TYPED_BYTES = 16_000_000
_EXAMINED_BYTES = 65536
# A code page leaves no mark, but a lab file nearly always has the word for time, mass or force in it.
_TELLTALES = {
    "cp1251": "время|час|масса|маса|сила|скорость",
    "cp1253": "χρόνος|χρονος|μάζα|δύναμη",
    "gbk": "时间|质量|加速度|电压|±",
    "cp932": "時間|時刻|質量|加速度|電圧|±",
    "cp950": "時間|質量|加速度|電壓|±",
    "cp949": "시간|질량|가속도|전압|±",
    "cp1255": "זמן|מסה",
    "cp1256": "الزمن|الوقت|زمان",
    "cp1250": r"čas\b|idő|siła|prędkość|napięcie|napětí|zrychlení",
    "cp1254": r"hız|ağırlık|değiştirme",
}
_UNIT = (
    r"(?:[munµμkMcdh]?(?:m|g|s|N|V|A|W|Pa|Hz|T|J|rad|bar|Nm|l|L|Ω|\u2126|[Oo]hms?)|[Kk]gf?|lb[fs]?|grams?|in|ft|psi|hp|dB[AVm]?"
    r"|G|K|C|[°*][CF]?|deg[CF]?|degrees?|%|rpm|RPM|rps|rev|min|h|sec|[Ss]econds?|[Vv]olts?|[Aa]mp(?:ere)?s?"
    r"|[Nn]ewtons?|[Ww]atts?|counts?|LSB|1)(?:\^?-?[123]|[²³])?"
)
_KNOWN_UNIT = re.compile(rf"{_UNIT}(?:[/*·. -]{_UNIT}){{0,3}}")


def decode(data: bytes) -> str:
    """Decode UTF-8, UTF-16 or UTF-32, with or without a mark, and failing those a Windows code page."""
    return decode_and_guess(data)[0]


def decode_and_guess(data: bytes) -> tuple[str, str | None]:
    """The text and, if it had to be guessed, the code page that it was read in."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace").lstrip("\ufeff"), None
    head = data[:_EXAMINED_BYTES].rstrip(b"\0")
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) / 4, 8 * min(even, odd)):  # Every other byte of Latin text is zero.
        return data.decode("utf-16-le" if odd > even else "utf-16-be", errors="replace"), None
    try:
        return data.decode("utf-8"), None
    except UnicodeDecodeError as error:
        sample = head + data[error.start : error.start + _EXAMINED_BYTES] * (error.start > len(head))
    # UTF-8 with a little noise in it, or cut off in mid-character, is still UTF-8.
    foreign = re.sub("[\0-\x7f]", "", sample.decode("utf-8", errors="replace"))
    if 3 * foreign.count("\ufffd") <= len(foreign):
        return data.decode("utf-8", errors="replace"), None
    telling = (
        page for page, words in _TELLTALES.items() if re.search(words, sample.decode(page, "replace").lower())
    )
    page = next(telling, None) or _likeliest_page(sample)
    return data.decode(page, errors="replace"), page


def _likeliest_page(sample: bytes) -> str:
    """This PC's own code page on Windows. Elsewhere, whole words of high letters are most often Cyrillic."""
    if re.fullmatch(r"cp\d{3,4}", own := locale.getencoding()):
        return own
    return "cp1251" if re.search(rb"(?<![\x80-\xff])[\xc0-\xff][\xe0-\xff]{3}", sample) else "cp1252"


def is_unit_symbol(text: str) -> bool:
    """Whether a word beside a number looks like a unit: "kg" and "m/s^2" do, "left" does not."""
    return text != "1" and bool(_KNOWN_UNIT.fullmatch(text))


def read_text(path: Path) -> str:
    """A small file that someone typed, in whatever encoding and line ending they saved it with."""
    try:
        with path.open("rb") as stream:
            data = stream.read(MAX_TYPED_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror or error}.") from error
    if len(data) > MAX_TYPED_BYTES:
        raise InputError(f"{path} is too large to be a typed file. Is it the right one?")
    return decode(data).replace("\r\n", "\n").replace("\r", "\n")


def printable(text: str) -> str:
    """`text` without the control characters that would let a file or a board drive the terminal."""
    return _CONTROL.sub("?", text)
