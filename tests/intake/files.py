"""Small files for the intake tests."""

import datetime as dt

import polars as pl
import pytest
import xlsxwriter
import xlwt
from hypothesis import HealthCheck, settings
from odf import opendocument
from odf import table as odf_table
from odf.text import P

from tailwatch.errors import InputError
from tailwatch.intake.table import Column, Source

QUICK = settings(
    derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)


class Percent(float):
    """A cell formatted as per cent."""


def column(*cells, name="x"):
    return Column(name, pl.Series(cells, dtype=pl.String), pl.Series(range(2, len(cells) + 2)))


def saved(folder, content, name="tape.csv"):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return Source(path, name)


def refusal(read, *arguments):
    with pytest.raises(InputError) as caught:
        read(*arguments)
    return caught.value.problems[0]


def workbook(folder, kind, **sheets):
    path = folder / f"book.{kind}"
    {"xlsx": _write_xlsx, "xls": _write_xls, "ods": _write_ods}[kind](path, sheets)
    return Source(path)


def _cells(rows):
    for row, values in enumerate(rows):
        for index, value in enumerate(values):
            if value is not None:
                code = {Percent: "0.0%", dt.date: "dd/mm/yyyy"}.get(type(value), "General")
                yield row, index, float(value) if isinstance(value, Percent) else value, code


def _write_xlsx(path, sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for row, index, value, code in _cells(rows):
                sheet.write(row, index, value, book.add_format({"num_format": code}))


def _write_xls(path, sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for row, index, value, code in _cells(rows):
            sheet.write(row, index, value, xlwt.easyxf(num_format_str=code))
    book.save(path)


def _write_ods(path, sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet = odf_table.Table(name=name)
        book.spreadsheet.addElement(sheet)
        for values in rows:
            row = odf_table.TableRow()
            sheet.addElement(row)
            for value in values or [None]:
                row.addElement(_ods_cell(value))
    book.save(str(path))


def _ods_cell(value):
    if value is None:
        return odf_table.TableCell()
    if isinstance(value, str):
        cell = odf_table.TableCell(valuetype="string")
        cell.addElement(P(text=value))
        return cell
    if isinstance(value, dt.date):
        return odf_table.TableCell(valuetype="date", datevalue=value.isoformat())
    kind = "percentage" if isinstance(value, Percent) else "float"
    return odf_table.TableCell(valuetype=kind, value=float(value))
