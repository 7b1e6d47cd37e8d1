"""Text files: which kind this one is."""

from rigkit.recordings.columns import DataTable
from rigkit.recordings.tabular.delimited import read_delimited


def read(text: str, keep_text: bool = False) -> list[DataTable]:
    return [read_delimited(text, keep_text=keep_text)]
