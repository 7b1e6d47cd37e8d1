"""Small tables: readings typed into Notepad or Excel, and summaries written for a spreadsheet."""

import csv
import io
import math
import os
import re
from collections.abc import Iterable, Sequence
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import numpy as np

from rigkit.errors import InputError
from rigkit.files import new_file
from rigkit.recordings.columns import Column, DataTable
from rigkit.recordings.sources import read_tables, reading

__all__ = ["Column", "DataTable", "read_table", "write_table"]

Cell = str | float | None
SHEET_ROWS = 1_048_576
_FORMULA = re.compile(r"\s*[-=+@]|[\t\r]")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def read_table(path: str | os.PathLike[str]) -> DataTable:
    """Read delimited text, xlsx or xls as it stands: no column is taken as time.

    Titles, remarks, empty rows and closing totals are left out, and the columns stay aligned. Show the
    table's `assumed` and `warnings` to the user. Of several sheets, the one with most numbers is read.
    """
    with reading(Path(path)):
        tables = read_tables(Path(path).read_bytes(), keep_text=True)
    table = max(tables, key=lambda table: sum(np.isfinite(column.values).sum() for column in table.columns))
    if len(tables) > 1:
        table.assumed.append(
            f"The readings are those in {table.title!r}, the largest of {len(tables)} tables."
        )
    return table


def write_table(
    path: str | os.PathLike[str],
    headings: Sequence[str],
    rows: Iterable[Sequence[Cell]],
    *,
    decimal_comma: bool = False,
) -> None:
    """Write a new .csv or .xlsx file in which numbers keep every digit and text is never a formula.

    None and NaN give empty cells. With `decimal_comma`, a CSV file has semicolons between its columns.
    """
    file = Path(path)
    if file.suffix.lower() == ".xlsx":
        _write_workbook(file, headings, rows)
    elif file.suffix.lower() == ".csv":
        with new_file(file) as stream:
            stream.write(csv_rows([headings, *rows], decimal_comma, first=True))
    else:
        raise InputError(f"{file}: a table is written as .csv or .xlsx. End the name with one of those.")


def csv_rows(rows: Iterable[Sequence[Cell]], decimal_comma: bool, *, first: bool = False) -> bytes:
    """Rows as UTF-8. The first get a byte-order mark if need be: without one, Excel garbles µ and ²."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if decimal_comma else ",")
    writer.writerows([_csv_cell(cell, decimal_comma) for cell in row] for row in rows)
    marked = first and not text.getvalue().isascii()
    return text.getvalue().encode("utf-8-sig" if marked else "utf-8", errors="replace")


def _digits(value: Any) -> str:
    if isinstance(value, Integral):
        return str(int(value))
    return repr(float(value)) if isinstance(value, Real) and math.isfinite(value) else ""


def _csv_cell(cell: Cell, decimal_comma: bool) -> str:
    if isinstance(cell, str):
        return f"'{cell}" if _FORMULA.match(cell) else cell
    return _digits(cell).replace(".", "," if decimal_comma else ".")


def _write_workbook(path: Path, headings: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
    import openpyxl
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    def stored(value: Cell) -> Any:
        # openpyxl would round numbers to 16 digits, and take text that starts with "=" as a formula.
        text = _NOT_XML.sub("?", value) if isinstance(value, str) else _digits(value)
        if not text:
            return None
        cell = WriteOnlyCell(sheet, text)
        cell.data_type = "s" if isinstance(value, str) else "n"
        return cell

    with new_file(path) as stream:
        book = openpyxl.Workbook(write_only=True)
        sheet = book.create_sheet("Data")
        sheet.freeze_panes = "A2"
        for position, heading in enumerate(headings, 1):
            sheet.column_dimensions[get_column_letter(position)].width = min(max(len(heading) + 2, 14), 50)
        sheet.append([stored(heading) for heading in headings])
        for row in rows:
            sheet.append([stored(value) for value in row])
        book.save(stream)
