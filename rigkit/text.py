"""Text as people save it, and text made safe to show."""

import codecs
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


def decode(data: bytes) -> str:
    """Decode UTF-8, UTF-16 or UTF-32 and, failing those, the Western Windows code page."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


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
