"""The rows of a table, turned into numbers a batch at a time."""

import itertools
import re
from collections.abc import Iterable, Sequence

import numpy as np

from rigkit.arrays import Floats
from rigkit.errors import InputError
from rigkit.recordings.columns import Column, DataTable
from rigkit.recordings.limits import check_values
from rigkit.recordings.tabular.cells import Row, is_comment, width_of
from rigkit.recordings.tabular.layout import Layout, NoNumbersError
from rigkit.recordings.tabular.numbers import is_missing, is_number, numbers
from rigkit.results import Caveat

_SUMMARY = re.compile(r"(?i)(?:grand )?(?:totals?|sum|summe|mean|average|avg|mittelwert|std\.? ?dev\.?):?")
_BATCH_CELLS = 200_000
# Past this share of a column, unreadable numbers are its way of writing, and the rest a biased few.
_MOST_SPOILT, _FEW = 0.1, 5


class Body:
    """Collects a table's rows, and counts what could not be read."""

    def __init__(self, layout: Layout, *, keep_text: bool = False) -> None:
        self.layout = layout
        self._parts: list[list[Floats]] = [[] for _ in layout.fields]
        self._text: list[list[str]] | None = [[] for _ in layout.fields] if keep_text else None
        self._rows = 0
        self._unread = 0
        self._example = ""
        self._spoilt: list[tuple[int, str]] = [(0, "")] * len(layout.fields)

    def add_values(self, columns: Sequence[Floats]) -> None:
        self._rows += len(columns[0])
        check_values(self._rows * len(columns))
        for parts, values in zip(self._parts, columns, strict=True):
            parts.append(values)

    def add_rows(self, rows: Iterable[Row]) -> None:
        wanted = (row for row in rows if any(row) and not is_comment(row) and self._fits(row))
        while batch := list(itertools.islice(wanted, _BATCH_CELLS // len(self._parts))):
            self._add_batch(batch)

    def without_footer(self, rows: Sequence[Row]) -> Sequence[Row]:
        """The last rows of a table, less any closing remarks, totals and means."""
        end = len(rows)
        while end and self._is_footer(rows[end - 1]):
            end -= 1
        return rows[:end]

    def table(self, preamble: Sequence[Row] = ()) -> DataTable:
        if not self._rows:
            raise NoNumbersError
        columns = []
        for index, field in enumerate(self.layout.fields):
            values = np.concatenate(self._parts[index])
            self._parts[index] = []
            cells = self._text[index] if self._text else ()
            heading = field.heading or f"column {index + 1}"
            count, example = self._spoilt[index]
            if count > max(_MOST_SPOILT * self._rows, _FEW) and not self._text:
                raise InputError(
                    f"{count} of the {self._rows} cells in {heading!r} are not plain numbers, such as "
                    f"{example[:60]!r}. Correct them, or delete that column."
                )
            columns.append(
                Column(heading, field.unit, values, index + 1, cells, bool(field.heading), bool(field.clock))
            )
        table = DataTable(columns, preamble=preamble, assumed=list(self.layout.assumed))
        if self._unread:
            message = (
                f"{self._unread} cells or rows among the data could not be read as numbers and were left "
                f"out, such as {self._example[:60]!r}."
            )
            table.warnings.append(Caveat("unread_cells", message))
        return table

    def _is_footer(self, row: Row) -> bool:
        cells = [(cell, field) for cell, field in zip(row, self.layout.fields, strict=False) if cell]
        if not cells or is_comment(row) or _SUMMARY.fullmatch(cells[0][0]):
            return True
        first, field = cells[0]
        if field.numeric:
            return not re.match(r"[-+−–.,]?\d", first) and not is_missing(first) and not is_number(first)
        return not any(re.search(r"\d", cell) for cell, field in cells if field.numeric)

    def _fits(self, row: Row) -> bool:
        """False for headings printed again, and for a number too many, as when two lines run together."""
        if not row[0][:1].isdigit() and tuple(row[: width_of(row)]) in self.layout.above:
            return False
        width = len(self._parts)
        if len(row) > width and is_number(row[width]) and not self.layout.remarks:
            self._note(" ".join(row[: width + 1]))
            return False
        return True

    def _note(self, text: str) -> None:
        self._unread += 1
        self._example = self._example or text

    def _add_batch(self, rows: Sequence[Row]) -> None:
        fields = self.layout.fields
        texts = list(itertools.islice(itertools.zip_longest(*rows, fillvalue=""), len(fields)))
        texts += [("",) * len(rows)] * (len(fields) - len(texts))
        columns = []
        read, worded = np.zeros(len(rows), bool), np.zeros(len(rows), bool)
        spoilt = []
        for place, (field, cells) in enumerate(zip(fields, texts, strict=True)):
            if field.labels:
                places = {label: place for place, label in enumerate(field.labels)}
                columns.append(np.array([places.get(cell, np.nan) for cell in cells], dtype=float))
                continue
            if field.clock:
                values = field.clock.column(cells)
            elif field.numeric or self._text:
                values = numbers(cells, field.thousands, field.suffix)
            else:
                values = np.full(len(rows), np.nan)
            columns.append(values)
            read |= ~np.isnan(values)
            if any(cells):
                for index in np.flatnonzero(np.isnan(values)).tolist():
                    if cells[index] and not is_missing(cells[index]):
                        worded[index] = True
                        if field.numeric:
                            self._note(cells[index])
                            spoilt.append((place, index))
        for place, index in spoilt:
            if read[index] and re.search(r"\d", cell := texts[place][index]):
                self._spoilt[place] = self._spoilt[place][0] + 1, cell
        keep = read | ~worded  # A row of "NaN" is a lost sample, and keeps its place; a remark is not.
        self.add_values([values[keep] for values in columns])
        for kept, cells in zip(self._text or (), texts, strict=False):
            kept.extend(itertools.compress(cells, keep))
