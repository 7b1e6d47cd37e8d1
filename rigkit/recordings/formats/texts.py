"""Text files: which kind this one is."""

from collections.abc import Sequence

from rigkit.recordings.columns import DataTable
from rigkit.recordings.formats import lvm, monitor
from rigkit.recordings.formats.settings import with_settings
from rigkit.recordings.tabular.delimited import read_delimited
from rigkit.recordings.tabular.dialect import sample_lines
from rigkit.recordings.tabular.layout import NoNumbersError
from rigkit.recordings.tabular.tidying import tidy


def read(text: str, keep_text: bool = False) -> list[DataTable]:
    if _is_lvm(text):
        return lvm.read(text)
    text = tidy(text)
    if not is_delimited(text, keep_text):
        return monitor.read(text)
    try:
        return [with_settings(table) for table in read_delimited(text, keep_text=keep_text)]
    except NoNumbersError:
        return monitor.read(text)


def is_delimited(text: str, keep_text: bool = False) -> bool:
    head, later = sample_lines(text)
    return not _is_lvm(text) and not monitor.is_log([*head, *later], prose=not keep_text)


def code_page_note(tables: Sequence[DataTable], code_page: str | None) -> list[str]:
    """What to say of a code page that was guessed, where it makes a difference."""
    matters = code_page and not all(column.heading.isascii() for table in tables for column in table.columns)
    return [f"The headings are in the Windows code page {code_page}."] if matters else []


def _is_lvm(text: str) -> bool:
    return text[:100].lstrip('"\r\n ').startswith("LabVIEW Measurement")
