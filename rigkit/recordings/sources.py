"""Opening a file, and telling its format from what it holds."""

import importlib
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from rigkit.errors import InputError, RigkitError
from rigkit.recordings import limits
from rigkit.recordings.columns import DataTable
from rigkit.text import decode_and_guess

# How a file starts, and the module in `formats` that reads it. Each is imported only when needed.
_BINARY = (
    (rb"PK\x03\x04|PK\x05\x06", "archives"),
    (rb"\xd0\xcf\x11\xe0", "workbooks"),
    (rb"(?:RIFF|RIFX|RF64)....WAVE", "wav"),
    (rb"TDS[mh]", "tdms"),
    (rb"MATLAB \d\.\d MAT-file|\x89HDF|.{124}(?:\x00\x01IM|\x01\x00MI)", "matlab"),
    (
        rb"[\x00\x0a\x14\x1e\x28\x32\x33]\x00\x00\x00.{8}[\x00\x01]\x00\x00\x00[\x02-\x40]\x00\x00\x00[A-Za-z]",
        "matlab",
    ),
    (rb"\x93NUMPY", "numpy_files"),
    (rb"(?:\xef\xbb\xbf)?\s* -1 *\r?\n +(?:58b?|151|164)\s", "uff"),
    (rb"\s*    -1 *\r?\n +(?:15|18|55|82|1858|24[0-2]\d) *\r?\n[^\n]{10}", "uff"),
)
_SIGNATURE_BYTES = 1024
_EXAMINED = 1_000_000  # characters at each end, for old Mac line ends.
_DOCUMENT = re.compile(r"(?i)\s*(?:%PDF|<\?xml|<!doctype|<html|<document|\{\\rtf)")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Check that a file can be read. Any InputError raised meanwhile gets the file's name."""
    try:
        if path.is_dir():
            raise InputError("this is a folder. Name a file in it.")
        if path.stat().st_size > limits.MAX_FILE_BYTES:
            raise InputError(
                f"it is larger than the limit of {limits.MAX_FILE_BYTES / 1e9:g} GB. Save a shorter part."
            )
        if not path.is_file():
            raise InputError("this is a device or a pipe. Save what it gives to a file first.")
        with np.errstate(all="ignore"):  # Overflow gives infinities, which are reported where they matter.
            yield
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror or error}.") from error
    except MemoryError:
        raise InputError(f"{path}: there is not enough memory to read it. Save a shorter part.") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


@contextmanager
def damaged(kind: str) -> Iterator[None]:
    """Report a library's failure to read a file as the file's fault."""
    try:
        yield
    except (RigkitError, MemoryError):
        raise
    except Exception as error:  # The format libraries signal bad input with every type of exception.
        detail = " ".join(str(error).split())[:100] or type(error).__name__
        raise InputError(f"this {kind} is damaged or cut short ({detail}). Copy or save it again.") from error


def tables_at(path: Path) -> list[DataTable]:
    """The tables in a file that `reading` has passed."""
    from rigkit.recordings.formats import long_text

    if path.stat().st_size > long_text.LONG_BYTES:
        with path.open("rb") as file:
            start = file.read(_SIGNATURE_BYTES)
        if not _format_of(start) and (table := long_text.read(path)):
            return [table]
    return read_tables(path.read_bytes())


def read_tables(data: bytes, *, keep_text: bool = False) -> list[DataTable]:
    """The tables in a file of any format. With `keep_text`, those in text or a workbook keep their cells."""
    if module := _format_of(data[:_SIGNATURE_BYTES]):
        reader = importlib.import_module(f"rigkit.recordings.formats.{module}").read
        tables: list[DataTable] = (
            reader(data, keep_text) if module in ("archives", "workbooks") else reader(data)
        )
        return tables
    from rigkit.recordings.formats import texts

    text, code_page = decode_and_guess(data)
    del data
    text = _checked(text)
    if _format_of(text[:_SIGNATURE_BYTES].encode(errors="replace")) == "uff":  # It was through an editor.
        from rigkit.recordings.formats import uff

        return uff.read(text.encode(errors="replace"))
    tables = texts.read(text, keep_text)
    tables[0].assumed += texts.code_page_note(tables, code_page)
    return tables


def _format_of(start: bytes) -> str | None:
    return next((module for signature, module in _BINARY if re.match(signature, start, re.DOTALL)), None)


def _checked(text: str) -> str:
    text = text.rstrip("\0\x1a")  # A logger that loses power leaves zeros; DOS left a Ctrl-Z.
    head = text[:8192]
    if not text or text.isspace():
        raise InputError("it is empty. Was anything recorded?")
    if len(_CONTROL.findall(head)) > max(len(head) / 16, 2) or _DOCUMENT.match(head):
        raise InputError(
            "it is not in a format that rigkit reads. Export it from its own program as CSV, xlsx, LVM, "
            "TDMS, UFF58, MAT, WAV or npz."
        )
    if re.search(r"\r[^\r\n]", text[:_EXAMINED] + text[-_EXAMINED:]):
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    limits.check_lines(text)
    return text
