"""Rows as CSV, TSV or xlsx, in which text stays text. Exporters and reporters share it."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any

from agreecore.errors import InputError
from agreecore.output.text import guard_cell

Cell = str | int | float | None
Rows = Iterable[Sequence[Cell]]

_EXCEL_ROWS, _EXCEL_COLUMNS, _EXCEL_TEXT = 1_048_576, 16_384, 32_767
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_FIXED_DATE = datetime(2000, 1, 1)


def write_sheets(sheets: Mapping[str, Rows], suffix: str) -> str | bytes:
    """Named sheets of rows as a file: ".xlsx" holds any number of them, ".csv" and ".tsv" exactly one.

    Each sheet's first row is its header. Numbers stay numbers, and None is an empty cell.
    """
    if suffix == ".xlsx":
        return _workbook(sheets)
    (rows,) = sheets.values()
    out = io.StringIO()
    # With CRLF, as RFC 4180 has it, the csv module quotes a lone CR as well as a lone LF.
    writer = csv.writer(out, delimiter="," if suffix == ".csv" else "\t", lineterminator="\r\n")
    writer.writerows([guard_cell(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    return out.getvalue()


def _workbook(sheets: Mapping[str, Rows]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    tables = {title: list(rows) for title, rows in sheets.items()}
    for title, rows in tables.items():
        _check_fits(title, rows)
    book = Workbook(write_only=True)
    bold = Font(bold=True)

    def cell(sheet: Any, value: Cell, header: bool) -> Any:
        if not isinstance(value, str):
            return value
        # _xHHHH_ is how the file format spells what XML cannot hold.
        made = WriteOnlyCell(sheet, _NOT_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", value))
        made.data_type = "s"
        if header:
            made.font = bold
        return made

    for title, rows in tables.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for column, width in enumerate(_widths(rows[:200]), 1):
            sheet.column_dimensions[get_column_letter(column)].width = width
        for number, row in enumerate(rows):
            sheet.append([cell(sheet, value, number == 0) for value in row])
    book.properties.creator = "agreecore"
    book.properties.created = _FIXED_DATE
    out = io.BytesIO()
    book.save(out)
    return _undated(out)


def _check_fits(title: str, rows: list[Sequence[Cell]]) -> None:
    if (
        len(rows) > _EXCEL_ROWS
        or any(len(row) > _EXCEL_COLUMNS for row in rows)
        or any(isinstance(cell, str) and len(cell) > _EXCEL_TEXT for row in rows for cell in row)
    ):
        raise InputError(
            f'The sheet "{title}" does not fit in Excel, which holds {_EXCEL_ROWS:,} rows, '
            f"{_EXCEL_COLUMNS:,} columns and {_EXCEL_TEXT:,} characters a cell. Write a .csv file instead."
        )


def _widths(rows: list[Sequence[Cell]]) -> list[int]:
    widths = [10] * max(map(len, rows), default=0)
    for row in rows:
        for at, value in enumerate(row):
            if isinstance(value, str):
                widths[at] = min(max(widths[at], len(value) + 2), 50)
    return widths


def _undated(book: io.BytesIO) -> bytes:
    """The workbook without the time of writing, so that the same rows give the same bytes."""
    import zipfile

    out = io.BytesIO()
    with zipfile.ZipFile(book) as old, zipfile.ZipFile(out, "w") as new:
        for name in old.namelist():
            data = old.read(name)
            if name == "docProps/core.xml":
                data = re.sub(rb"<dcterms:modified.*?</dcterms:modified>", b"", data)
            new.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return out.getvalue()
