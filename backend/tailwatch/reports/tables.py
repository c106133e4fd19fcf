"""Tables as CSV and Excel files in which users' text stays text."""

import io
from collections.abc import Mapping
from typing import IO, Any, Literal

import polars as pl
import xlsxwriter

from tailwatch.errors import InputError
from tailwatch.version import __version__

TableFormat = Literal["csv", "xlsx"]
SHEET_ROWS, CELL_CHARACTERS = 1_048_576, 32_767
_FORMULA_START = r"^([=+\-@\t\r])"


def write_csv(table: pl.DataFrame, file: IO[bytes]) -> None:
    """A spreadsheet would run text that starts like a formula, so that gets an apostrophe."""
    headers = pl.Series(table.columns).str.replace(_FORMULA_START, "'$1")
    safe = table.with_columns(pl.col(pl.String).str.replace(_FORMULA_START, "'$1"))
    safe.columns = headers.to_list()
    safe.write_csv(file, include_bom=True)  # Excel needs the mark to read UTF-8.


def mark_version(book: Any) -> None:
    book.set_custom_property("Tailwatch version", __version__)
    book.set_custom_property("Tailwatch format version", 1)


def write_text(sheet: Any, row: int, column: int, text: str, look: Any = None) -> None:
    """Never as a formula or a link."""
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter takes this for markup of its own, unless it comes in pieces.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], *filter(None, [look]))
    else:
        sheet.write_string(row, column, text, look)


def workbook(sheets: Mapping[str, pl.DataFrame]) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        mark_version(book)
        heading = book.add_format({"bold": True, "bottom": 1})
        large = book.add_format({"num_format": "#,##0"})
        for name, table in sheets.items():
            if table.height >= SHEET_ROWS:  # XlsxWriter would drop the rest without a word.
                raise InputError(f'"{name}" has more rows than a sheet holds; choose CSV')
            sheet = book.add_worksheet(name)
            for column, values in enumerate(table):
                write_text(sheet, 0, column, values.name, heading)
                for row, value in enumerate(values, start=1):
                    if isinstance(value, int | float):
                        sheet.write_number(row, column, value, large if abs(value) >= 1e4 else None)
                    elif value is not None:
                        write_text(sheet, row, column, str(value))
            sheet.freeze_panes(1, 0)
            sheet.autofit(500)
    return file.getvalue()


def table_file(table: pl.DataFrame, sheet: str, format: TableFormat) -> bytes:
    if format == "xlsx":
        return workbook({sheet: table})
    file = io.BytesIO()
    write_csv(table, file)
    return file.getvalue()
