"""An exercise as a workbook: unrounded numbers, with formats that round them for the eye."""

import io
import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

import xlsxwriter

from tailwatch.analysis.exercise.why.query import ContributionQuery, contributions
from tailwatch.reports.exercise.handover.cells import decimals, place
from tailwatch.reports.exercise.handover.contents import GENERATED, Contents, contents, once
from tailwatch.reports.exercise.handover.contributions import contribution_cells, figure_columns
from tailwatch.reports.exercise.handover.findings import findings, scope
from tailwatch.reports.exercise.standings import unit_of
from tailwatch.reports.exercise.view import ExerciseView
from tailwatch.reports.sections import SHEET_NAME_LENGTH, Section, table, table_frame
from tailwatch.reports.tables import mark_version, write_text

HEADER_ROW = 2
"""From 0, after the title and the note."""
MOST_CONTRIBUTIONS = 200
"""For each scenario and column. The rest make one row."""
WIDEST = 60


def exercise_workbook(view: ExerciseView) -> bytes:
    view = once(view)
    found = contents(view)
    sections = [
        (f"{chapter.title}: {each.title}. {chapter.lead}".strip(), each)
        for chapter in found.chapters
        for each in chapter.sections
        if each.table
    ]
    sections += [(each.title, each) for each in (*found.appendix, *_contributions(view))]
    names = [_sheet_name(number, each.title) for number, (_, each) in enumerate(sections, 1)]
    index = [(f"Sheet {name}", title) for name, (title, _) in zip(names, sections, strict=True)]
    with xlsxwriter.Workbook(file := io.BytesIO(), {"in_memory": True}) as book:
        mark_version(book)
        writer = _Writer(book, view.generated)
        writer.about(view.name, [*_facts(view, found), *index])
        for name, (title, section) in zip(names, sections, strict=True):
            writer.sheet(name, title, section)
    return file.getvalue()


def _facts(view: ExerciseView, found: Contents) -> Iterator[tuple[str, str]]:
    if view.generated:
        yield "Data", GENERATED
    yield "Scope", scope(view)
    yield "Amounts", unit_of(view.result)
    yield "Errors", "A standard error is the simulation's alone. It leaves out the model's error."
    lists = {"Warning": found.warnings, **findings(view)}
    lists |= {"Assumed": view.result.assumptions, "Notice": found.notices}
    yield from ((label, said) for label, own in lists.items() for said in own)
    yield from found.provenance.items()


def _contributions(view: ExerciseView) -> Iterator[Section]:
    result = view.result
    first = contributions(result, view.table, ContributionQuery(limit=1))
    names, banks = [each.scenario for each in result.scenarios], list(result.scenarios[0].banks)

    def rows(scenario: str, bank: str | None, by: str) -> list[list[Any]]:
        query = ContributionQuery(scenario=scenario, bank=bank, by=by, limit=MOST_CONTRIBUTIONS)
        page = contributions(result, view.table, query)
        return [contribution_cells(each) for each in (*page.items, page.others) if each]

    columns, note = figure_columns(first.level), f"{unit_of(result)}. The rows add up to"
    for by in first.columns:
        yield Section(
            title=f"All scenarios by {by}",
            note=f"{note} the system's figures under each scenario.",
            table=table(
                [("Scenario", "text"), (by, "text"), *columns],
                ((name, *row) for name in names for row in rows(name, None, by)),
            ),
        )
    if len(banks) > 1 and "sector" in first.columns:
        yield Section(
            title="Each bank by sector",
            note=f"{note} each bank's own figures under each scenario.",
            table=table(
                [("Scenario", "text"), ("Bank", "text"), ("Sector", "text"), *columns],
                ((n, b, *row) for n in names for b in banks for row in rows(n, b, "sector")),
            ),
        )


def _sheet_name(number: int, title: str) -> str:
    plain = " ".join(re.sub(r"[^\w %.,-]+", " ", title.replace("'", "")).split())
    return f"{number} {plain}"[:SHEET_NAME_LENGTH].strip()


class _Writer:
    def __init__(self, book: Any, generated: bool) -> None:
        self.book, self.mark = book, f"{GENERATED} " * generated
        self.title = book.add_format({"bold": True, "font_size": 13})
        self.muted = book.add_format({"font_color": "#5b6773"})
        self.wrapped = book.add_format({"text_wrap": True, "valign": "top"})
        look = {"bold": True, "bottom": 1, "text_wrap": True, "bg_color": "#eef1f4"}
        self.heading = {
            True: book.add_format(look),
            False: book.add_format({**look, "align": "right"}),
        }
        self.number = cache(lambda code: book.add_format({"num_format": code}))

    def about(self, name: str, facts: Sequence[tuple[str, str]]) -> None:
        sheet = self.book.add_worksheet("About")
        sheet.set_column(0, 0, 38)
        sheet.set_column(1, 1, 120)
        write_text(sheet, 0, 0, name, self.title)
        for row, fact in enumerate(facts, start=1):
            for column, words in enumerate(fact):
                write_text(sheet, row, column, words, self.wrapped)
        sheet.freeze_panes(1, 0)

    def sheet(self, name: str, title: str, section: Section) -> None:
        assert section.table
        sheet, frame = self.book.add_worksheet(name), table_frame(section.table)
        write_text(sheet, 0, 0, title, self.title)
        write_text(sheet, 1, 0, self.mark + section.note, self.muted)
        for column, series in enumerate(frame):
            values, is_text = series.to_list(), not series.dtype.is_numeric()
            write_text(sheet, HEADER_ROW, column, series.name, self.heading[is_text])
            shared, width = 0 if is_text else decimals(values), 12
            for row, value in enumerate(values, start=HEADER_ROW + 1):
                if isinstance(value, str):
                    write_text(sheet, row, column, value)
                    width = max(width, len(value))
                elif value is not None:
                    sheet.write_number(row, column, value, self.number(_code(value, shared)))
                    width = max(width, len(f"{value:,.{shared}f}"))
            sheet.set_column(column, column, min(width + 3, WIDEST))
        sheet.set_row(HEADER_ROW, 48)
        sheet.freeze_panes(HEADER_ROW + 1, 1)
        sheet.autofilter(HEADER_ROW, 0, HEADER_ROW + frame.height, frame.width - 1)
        sheet.set_landscape()
        sheet.set_paper(9)  # A4
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(HEADER_ROW)


def _code(value: float, shared: int) -> str:
    """A small number keeps a digit, so that it is not taken for none."""
    if 0 < abs(value) < 10.0 ** -(shared + 4):
        return "0.0E+00"
    at = max(shared, place(value, 1))
    return "#,##0" + ("." + "0" * at) * bool(at)
