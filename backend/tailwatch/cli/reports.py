"""A report in the terminal, or as a file."""

from collections.abc import Mapping
from pathlib import Path

from pydantic import BaseModel

from tailwatch.analysis.results import Figure
from tailwatch.cli import output
from tailwatch.formatting import exact, with_error
from tailwatch.reports.sections import Cell, Report, Section, report_workbook

MOST_ROWS_UNDER_A_CHART = 30
"""A longer table is there to be plotted, and goes only into files."""


def deliver(
    report: Report,
    document: BaseModel,
    about: Mapping[str, str],
    *,
    out: Path | None,
    as_json: bool,
) -> None:
    """As JSON it is `document`; as a workbook or for people it is the report."""
    output.tell("Notice", report.notices)
    output.tell("Warning", report.warnings)
    if out and output.extension(out, "xlsx", "json") == "json":
        output.save(out, document.model_dump_json(indent=1).encode())
    elif out:
        output.save(out, report_workbook(report, about))
    if as_json:
        output.print_json(document.model_dump(mode="json"))
    else:
        print_report(report)


def print_report(report: Report) -> None:
    if report.key_figures:
        rows = [(each.label, each.value, each.note) for each in report.key_figures]
        output.print_table(["", "", ""], rows, text_columns=3)
    for section in report.sections:
        _print_section(section)


def _print_section(section: Section) -> None:
    table = section.table
    if not table or (section.chart and len(table.rows) > MOST_ROWS_UNDER_A_CHART):
        return
    kinds = [column.kind for column in table.columns]
    output.print_line(f"{section.title}. {section.note}")
    output.print_table(
        [column.header for column in table.columns],
        ([_text(*pair) for pair in zip(row, kinds, strict=True)] for row in table.rows),
        text_columns=next((at for at, kind in enumerate(kinds) if kind != "text"), len(kinds)),
    )


def _text(cell: Cell, kind: str) -> str:
    if cell is None or isinstance(cell, str):
        return cell or ""
    if isinstance(cell, Figure):
        value, error = with_error(cell.value, cell.se)
        sign = "+" if kind == "difference" and cell.value > 0 else ""
        return sign + value + (f" ± {error}" if error != "0" else "")
    if kind == "p":
        return "< 0.001" if cell < 0.001 else f"{cell:.3f}"
    return exact(cell, digits=4)
