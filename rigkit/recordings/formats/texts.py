"""Text files: which kind this one is."""

from rigkit.recordings.columns import DataTable
from rigkit.recordings.formats import lvm, monitor
from rigkit.recordings.formats.settings import with_settings
from rigkit.recordings.tabular.delimited import read_delimited
from rigkit.recordings.tabular.dialect import sample_lines
from rigkit.recordings.tabular.layout import NoNumbersError
from rigkit.recordings.tabular.tidying import tidy


def read(text: str, keep_text: bool = False) -> list[DataTable]:
    if text[:100].lstrip('"\r\n ').startswith("LabVIEW Measurement"):
        return lvm.read(text)
    text = tidy(text)
    head, later = sample_lines(text)
    if monitor.is_log([*head, *later], prose=not keep_text):
        return monitor.read(text)
    try:
        return [with_settings(table) for table in read_delimited(text, keep_text=keep_text)]
    except NoNumbersError:
        return monitor.read(text)
