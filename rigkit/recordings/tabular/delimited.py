"""Delimited text: one table, or several one below another."""

import re
from collections.abc import Sequence

from rigkit.recordings.columns import DataTable
from rigkit.recordings.tabular.cells import Row, has_value
from rigkit.recordings.tabular.dialect import SPACES, find_separator, sample_lines, split
from rigkit.recordings.tabular.interleaved import by_sensor, sensor_labels
from rigkit.recordings.tabular.layout import Layout, NoNumbersError, find_layout
from rigkit.recordings.tabular.sections import check_tables, first_table, title_in
from rigkit.recordings.tabular.stretches import ALIKE_ROWS, read_body
from rigkit.recordings.tabular.tidying import turned, with_points

_SEP_LINE = re.compile(r"\s*\"?sep=(\\t|.)\"?[,;\t ]*\r*\n", re.IGNORECASE)


def read_delimited(text: str, *, keep_text: bool = False) -> list[DataTable]:
    text, separator, assumed = with_separator(text, keep_text)
    tables: list[DataTable] = []
    while text:
        try:
            table, layout, end = first_table_in(text, separator, keep_text)
        except NoNumbersError:
            if not tables:
                raise
            break
        turns = [(index, field.labels) for index, field in enumerate(layout.fields) if field.labels]
        tables += by_sensor(table, *turns[0]) if turns else [table]
        check_tables(len(tables))
        text = text[end:]
    if not tables:
        raise NoNumbersError
    tables[0].assumed += assumed
    for place, table in enumerate(tables if len(tables) > 1 else (), 1):
        table.title = table.title or title_in(table.preamble, place)
    return tables


def with_separator(text: str, keep_text: bool = False) -> tuple[str, str, list[str]]:
    """The text with a row for each sample, its separator, and what was assumed."""
    if stated := _SEP_LINE.match(text):
        return text[stated.end() :], stated[1].replace("\\t", "\t"), []
    head, later = sample_lines(text)
    if not keep_text and (upright := turned(head, text)):
        return upright, ";", ["Each row of the file is a channel; its columns here are those rows."]
    separator, assumed = find_separator([*head, *later])
    if separator == "," and (pointed := with_points(text, head)):
        return pointed, ",", ["Commas mark the decimals and separate the columns in turn."]
    return text, separator, assumed


def first_table_in(text: str, separator: str, keep_text: bool = False) -> tuple[DataTable, Layout, int]:
    """The table, how it is laid out, and where it ends."""
    head, later = sample_lines(text)
    rows, probes = first_table(*([split(line, separator) for line in part] for part in (head, later)))
    if separator == SPACES:  # Where names have spaces in them, people put wider gaps between them.
        rows = [_widely_spaced(line, row) for line, row in zip(head, rows, strict=False)]
    layout = find_layout(rows, probes, separator)
    data = [row for row in (*rows[layout.start :], *probes) if has_value(row)]
    for index, field in enumerate(() if keep_text else layout.fields):
        field.labels = sensor_labels(field.heading, index, field.numeric, data)
        if field.labels:
            break
    start = layout.start + _starts_broken(rows[layout.start :])
    offset = sum(len(line) + 1 for line in head[:start])
    table, end = read_body(text, offset, separator, layout, keep_text=keep_text)
    table.preamble = rows[: layout.start]
    if start > layout.start:
        table.assumed.append("The first line of numbers is only part of a row, and was left out.")
    return table, layout, end


def _widely_spaced(line: str, row: Row) -> Row:
    names = re.split(r"\s{2,}|\t", line.strip()) if line.lstrip()[:1].isalpha() else []
    return names if len(names) > 1 and not has_value(names) else row


def _starts_broken(rows: Sequence[Row]) -> bool:
    """Whether logging began in the middle of a line."""
    widths = {len(row) for row in rows[1 : ALIKE_ROWS + 1] if any(row)}
    return len(rows) > ALIKE_ROWS and len(widths) == 1 and len(rows[0]) < min(widths)
