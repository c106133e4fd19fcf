"""A page of tables and charts, built once for the dashboard, REST, workbooks and the terminal."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Literal, TypeAlias

import polars as pl

from tailwatch.analysis.results import Figure
from tailwatch.charts.theme import Chart
from tailwatch.record import Record
from tailwatch.reports.tables import workbook

ColumnKind: TypeAlias = Literal["text", "count", "amount", "number", "p", "estimate", "difference"]
Cell: TypeAlias = str | int | float | Figure | None
SHEET_NAME_LENGTH = 31


class ReportColumn(Record):
    header: str
    kind: ColumnKind
    """Amounts share their decimals, and each number has its own. The last two have errors."""


class ReportTable(Record):
    columns: list[ReportColumn]
    rows: list[list[Cell]]
    colours: list[str] = []  # noqa: RUF012
    """If the rows are scenarios or variants: each one's colour in the charts."""


class Section(Record):
    """With a chart, the table holds the figures behind it."""

    title: str
    note: str = ""
    wide: bool = True
    table: ReportTable | None = None
    chart: Chart | None = None


class KeyFigure(Record):
    label: str
    value: str
    note: str = ""


class Report(Record):
    warnings: list[str] = []  # noqa: RUF012
    notices: list[str] = []  # noqa: RUF012
    key_figures: list[KeyFigure] = []  # noqa: RUF012
    parts: list[str] = []  # noqa: RUF012
    """The names of all the parts of a long report, of which `sections` may hold only one."""
    sections: list[Section]


Parts: TypeAlias = Mapping[str, Callable[[], list[Section]]]
"""Worked out only when asked for."""


def table(
    columns: Mapping[str, ColumnKind] | Sequence[tuple[str, ColumnKind]],
    rows: Iterable[Sequence[Cell]],
    colours: Sequence[str] = (),
) -> ReportTable:
    pairs = columns.items() if isinstance(columns, Mapping) else columns
    return ReportTable(
        columns=[ReportColumn(header=header, kind=kind) for header, kind in pairs],
        rows=[list(row) for row in rows],
        colours=list(colours),
    )


def scaled(figure: Figure, factor: float) -> Figure:
    return Figure(value=factor * figure.value, se=factor * figure.se)


def report_workbook(report: Report, about: Mapping[str, str]) -> bytes:
    """A sheet for each table, after one that says what they are and how far to trust them."""
    facts = [*(("Warning", each) for each in report.warnings), *about.items()]
    facts += [("Notice", each) for each in report.notices]
    sheets = {}
    for number, section in enumerate((each for each in report.sections if each.table), start=1):
        name = f"{number} {re.sub(r'[^0-9A-Za-z %.,-]+', ' ', section.title)}"
        name = name[:SHEET_NAME_LENGTH].strip()
        facts.append((f"Sheet {name}", f"{section.title}. {section.note}".strip()))
        sheets[name] = table_frame(section.table) if section.table else pl.DataFrame()
    return workbook({"About": pl.DataFrame(facts, ["item", "value"], orient="row"), **sheets})


def table_frame(table: ReportTable) -> pl.DataFrame:
    """Standard errors get columns of their own."""
    columns: dict[str, pl.Series] = {}

    def add(header: str, cells: Sequence[Cell], dtype: type[pl.DataType]) -> None:
        while header in columns:  # A user's name may equal one of our own headers.
            header += " "
        columns[header] = pl.Series(cells, dtype=dtype, strict=False)

    for number, column in enumerate(table.columns):
        cells = [row[number] for row in table.rows]
        if column.kind in ("estimate", "difference"):
            figures = [cell if isinstance(cell, Figure) else None for cell in cells]
            add(column.header, [each and each.value for each in figures], pl.Float64)
            add(
                f"{column.header}, standard error",
                [each and each.se for each in figures],
                pl.Float64,
            )
        else:
            add(column.header, cells, pl.String if column.kind == "text" else pl.Float64)
    return pl.DataFrame(columns)
