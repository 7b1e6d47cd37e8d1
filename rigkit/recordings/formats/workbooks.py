"""Excel workbooks, old and new. Formulas are not evaluated: their saved results are read."""

import datetime
import io
import itertools
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from rigkit.errors import InputError
from rigkit.recordings.columns import DataTable
from rigkit.recordings.formats import texts
from rigkit.recordings.formats.settings import with_settings
from rigkit.recordings.limits import check_channels, check_filled, check_values
from rigkit.recordings.sources import damaged
from rigkit.recordings.tabular.body import Body
from rigkit.recordings.tabular.cells import Row
from rigkit.recordings.tabular.layout import NoNumbersError, find_layout
from rigkit.recordings.tabular.numbers import is_number
from rigkit.recordings.tabular.sections import check_tables, end_of_table, first_table, title_in

_HEAD_ROWS = 1200
_LATER_ROWS = 400
_SPARE_CELLS, _CELL_CHARACTERS = 30_000_000, 4  # Formatting alone can carry a sheet to its last row.
_Sheets = Iterator[tuple[str, Iterable[Sequence[Any]]]]


def read(data: bytes, keep_text: bool = False) -> list[DataTable]:
    tables = []
    with damaged("workbook"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # About styles and extensions, which do not matter here.
        for title, cells in _xlsx_sheets(data) if data.startswith(b"PK") else _xls_sheets(data):
            if title.startswith("Metadata"):  # phyphox describes the phone on sheets of their own.
                continue
            try:
                found = _tables(_rows(cells), keep_text)
            except NoNumbersError:
                continue
            for place, table in enumerate(found, 1):
                table.title = f"{title}/{title_in(table.preamble, place)}" if len(found) > 1 else title
            tables += found
    if not tables:
        raise InputError(
            "no sheet holds rows of numbers. If they are formulas, open it in Excel and save it again."
        )
    return tables


def _xlsx_sheets(data: bytes) -> _Sheets:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    sheets: list[Any] = book.worksheets
    for sheet in [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets:
        sheet.reset_dimensions()  # Some programs state a wrong size, which would cut the rows short.
        yield sheet.title, itertools.islice(sheet.iter_rows(values_only=True), 2**20)


def _xls_sheets(data: bytes) -> _Sheets:
    import xlrd

    if "EncryptedPackage".encode("utf-16-le") in data[:65536]:
        raise InputError("this workbook has a password. Save a copy without one.")
    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), on_demand=True, ragged_rows=True)

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return None if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    for sheet in book.sheets():
        yield sheet.name, ([value(cell) for cell in row] for row in sheet.get_rows())


def _rows(cells: Iterable[Sequence[Any]]) -> list[Row]:
    """A sheet's rows as text. A few stray cells can span a vast area, which is refused unfilled."""
    rows, seen, used, widest = [], 0, 0, 0
    for row in cells:
        rows.append(_as_row(row))
        seen, widest = seen + len(row), max(widest, len(rows[-1]))
        used += sum(map(bool, rows[-1]))
        check_values(seen)
        check_filled(widest * len(rows) - _SPARE_CELLS, used * _CELL_CHARACTERS)
    return rows


def _as_row(cells: Sequence[Any]) -> Row:
    end = len(cells)
    while end and cells[end - 1] in (None, ""):
        end -= 1
    check_channels(end)
    return [_as_text(cell) for cell in cells[:end]]


def _as_text(value: Any) -> str:
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    if isinstance(value, float) and re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", repr(value)):
        return f"{value!r}0"  # Unlike the same digits typed as text, it cannot be a thousand-odd.
    return "" if value is None else " ".join(str(value).strip().splitlines())


def _tables(rows: Sequence[Row], keep_text: bool) -> list[DataTable]:
    lines = [row[0] for row in rows if len(row) == 1]
    if all(len(row) <= 1 for row in rows) and 2 * sum(map(is_number, lines)) < len(lines):
        return texts.read("".join(f"{line}\n" for line in lines), keep_text)  # Lines pasted into column A.
    rows = list(itertools.dropwhile(lambda row: not row, rows))
    tables = []
    while rows:
        layout = find_layout(
            *first_table(rows[:_HEAD_ROWS], rows[_HEAD_ROWS :: len(rows) // _LATER_ROWS + 1])
        )
        layout.remarks = True  # A sheet has no lines that run together, but often workings at the side.
        data = rows[layout.start :]
        end = end_of_table(data, layout.above) or len(data)
        body = Body(layout, keep_text=keep_text)
        body.add_rows(body.without_footer(data[:end]))
        tables.append(with_settings(body.table(rows[: layout.start])))
        check_tables(len(tables))
        rows = data[end:]
    return tables
