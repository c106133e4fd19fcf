"""The values on a workbook's sheets: xlsx and ods through calamine, xls through xlrd."""

import io
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import xlrd  # type: ignore[import-untyped]
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from tailwatch.errors import InputError, Problem
from tailwatch.intake import limits
from tailwatch.intake.table.containers import open_zip
from tailwatch.intake.table.sheet_survey import Survey, is_percent_format, survey_ods, survey_xlsx
from tailwatch.intake.table.typed_cells import Percent


@dataclass(frozen=True)
class Sheet:
    rows: Iterator[list[Any]]
    height: int
    merged: Sequence[tuple[int, int, int]]
    """The first row, last row and first column of each merged range, from 0."""


@dataclass(frozen=True)
class Workbook:
    names: list[str]
    hidden: set[str]
    load: Callable[[str], Sheet]


@contextmanager
def open_xml_workbook(path: Path, kind: str, alive: Callable[[], None]) -> Iterator[Workbook]:
    with open_zip(path) as archive, path.open("rb") as file:
        sizes = {entry.filename: entry.file_size for entry in archive.infolist()}
        limits.check_bytes(sum(sizes.values()), limits.MAX_UNPACKED_BYTES, "unpacked, the workbook")
        held_whole = sum(size for name, size in sizes.items() if "/worksheets/" not in name)
        limits.check_bytes(held_whole, limits.MAX_SHARED_TEXT_BYTES, "the workbook's text")
        surveys = survey_ods(archive) if kind == "ods" else {}
        book = CalamineWorkbook.from_filelike(file)
        sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]

        def load(name: str) -> Sheet:
            survey = surveys[name] if kind == "ods" else survey_xlsx(archive, name, alive)
            sheet = book.get_sheet_by_name(name)
            ranges = sheet.merged_cell_ranges or []
            merged = [(top, bottom, left) for (top, left), (bottom, _) in ranges]
            return Sheet(_calamine_rows(sheet, survey), survey.height, merged)

        hidden = {each.name for each in sheets if each.visible != SheetVisibleEnum.Visible}
        yield Workbook([each.name for each in sheets], hidden, load)


def _calamine_rows(sheet: CalamineSheet, survey: Survey) -> Iterator[list[Any]]:
    if sheet.end is None:
        return
    for index, cells in enumerate(sheet.iter_rows()):
        row: list[Any] = [None] * (sheet.end[1] + 1 - len(cells)) + cells
        for column in survey.percent.get(index, ()):
            if column < len(row) and type(row[column]) in (int, float):
                row[column] = Percent(row[column])
        for column, error in survey.errors.get(index, {}).items():
            row += [None] * (column + 1 - len(row))
            row[column] = error
        yield row


@contextmanager
def open_xls(path: Path) -> Iterator[Workbook]:
    limits.check_bytes(path.stat().st_size, limits.MAX_SHARED_TEXT_BYTES, "the workbook")
    content = path.read_bytes()
    if "EncryptedPackage".encode("utf-16-le") in content:
        cause = "the workbook is protected by a password. Save a copy without it."
        raise InputError(Problem(cause=cause, code="protected"))
    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    formats = {
        key for key, each in book.format_map.items() if is_percent_format(each.format_str or "")
    }
    percent_styles = {index for index, xf in enumerate(book.xf_list) if xf.format_key in formats}

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2_958_466:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#ERROR!")
        if cell.ctype == xlrd.XL_CELL_NUMBER and cell.xf_index in percent_styles:
            return Percent(cell.value)
        return cell.value

    def load(name: str) -> Sheet:
        sheet = book.sheet_by_name(name)
        used = sum(sheet.row_len(index) for index in range(sheet.nrows))
        Survey(sheet.nrows, sheet.ncols, used).check(name)
        rows = ([value(cell) for cell in sheet.row(index)] for index in range(sheet.nrows))
        merged = [(top, end - 1, left) for top, end, left, _ in sheet.merged_cells]
        return Sheet(rows, sheet.nrows, merged)

    yield Workbook(
        book.sheet_names(), {each.name for each in book.sheets() if each.visibility}, load
    )
