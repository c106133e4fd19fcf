"""What `exercise` and `rerun` print and write."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from tailwatch.cli import output
from tailwatch.errors import InputError
from tailwatch.spec import parse

if TYPE_CHECKING:
    from tailwatch.analysis.exercise.inputs import ExerciseInputs
    from tailwatch.analysis.exercise.why.query import ContributionQuery
    from tailwatch.reports.exercise.view import ExerciseView
    from tailwatch.reports.sections import Report

FORMATS = ("html", "xlsx", "json", "zip", "csv")


def _option(help: str, metavar: str | None = None) -> Any:
    return typer.Option(help=help, metavar=metavar, rich_help_panel="What is printed")


OutFiles = Annotated[
    list[Path] | None,
    typer.Option(
        metavar="FILE",
        help="The report (.html), workbook (.xlsx), result (.json), bundle (.zip), or the first "
        "table printed (.csv). Repeatable.",
    ),
]
Part = Annotated[
    Literal["overview", "contributions", "concentration", "basel"] | None,
    _option("The page to print."),
]
Bank = Annotated[str | None, _option("This bank's figures, not the system's.", "NAME")]
Under = Annotated[str | None, _option("The scenario for contributions or concentration.", "NAME")]
By = Annotated[
    str | None, _option("List contributions by bank, sector, borrower or another column.", "COLUMN")
]
Sector = Annotated[str | None, _option("With --by borrower: only this sector's.", "NAME")]
Sort = Annotated[
    Literal["es", "var", "expected_loss", "exposure"] | None, _option("With --by; es by default.")
]
Limit = Annotated[int | None, _option("With --by: rows on a page, 25 by default.")]
Offset = Annotated[int | None, _option("With --by: rows to pass over.")]


@dataclass(frozen=True)
class Asked:
    part: str
    bank: str | None
    scenario: str | None
    query: "ContributionQuery | None"

    def report(self, view: "ExerciseView") -> "Report":
        from tailwatch.reports.exercise import overview, why
        from tailwatch.reports.exercise.handover.contributions import contribution_list

        if self.query:
            return contribution_list(view, self.query)
        if self.part == "contributions":
            return why.contributions_report(view, self.scenario, self.bank)
        if self.part == "concentration":
            return why.concentration_report(view, self.scenario, self.bank)
        if self.part == "basel":
            return why.basel_report(view, self.bank)
        return (
            overview.bank_report(view, self.bank) if self.bank else overview.overview_report(view)
        )


@dataclass(frozen=True)
class PrintFlags:
    part: Part = None
    bank: Bank = None
    under: Under = None
    by: By = None
    sector: Sector = None
    sort: Sort = None
    limit: Limit = None
    offset: Offset = None

    def asked(self) -> Asked:
        from tailwatch.analysis.exercise.why.query import ContributionQuery

        part, bank, under, by = self.part, self.bank, self.under, self.by
        paging = {key: getattr(self, key) for key in ("sector", "sort", "limit", "offset")}
        paging = {key: value for key, value in paging.items() if value is not None}
        if by is not None:
            if part not in (None, "contributions"):
                raise InputError(f"--by lists contributions, so it cannot go with --part {part}")
            query = parse(ContributionQuery, {"scenario": under, "bank": bank, "by": by, **paging})
            return Asked("contributions", bank, under, query)
        if paging:
            raise InputError(f"--{next(iter(paging))} needs --by")
        if under and part not in ("contributions", "concentration"):
            raise InputError("--under needs --by, or --part contributions or concentration")
        return Asked(part or "overview", bank, under, None)


def check_files(targets: Sequence[Path], sources: Sequence[Path | None]) -> None:
    """Before the run, which may be long."""
    for number, target in enumerate(targets):
        output.extension(target, *FORMATS)
        output.spare(target, *sources, *targets[:number])
        if not target.parent.is_dir():
            raise InputError("cannot be written: there is no such folder", file=str(target))


def write(
    view: "ExerciseView", inputs: "ExerciseInputs", asked: Asked, targets: Sequence[Path]
) -> None:
    for target in targets:
        output.save(target, _content(view, inputs, asked, output.extension(target, *FORMATS)))


def show(view: "ExerciseView", asked: Asked, *, as_json: bool) -> None:
    from tailwatch.analysis.exercise.why.query import contributions
    from tailwatch.cli.reports import print_report
    from tailwatch.reports.exercise.overview import overview_report

    report = asked.report(view)
    whole = report if asked.part == "overview" and not asked.bank else overview_report(view)
    output.tell("Notice", dict.fromkeys([*whole.notices, *report.notices]))
    output.tell("Warning", dict.fromkeys([*whole.warnings, *report.warnings]))
    if not as_json:
        print_report(report)
    elif asked.query:
        page = contributions(view.result, view.table, asked.query)
        output.print_json(page.model_dump(mode="json"))
    else:
        output.print_json(view.result.model_dump(mode="json"))


def _content(view: "ExerciseView", inputs: "ExerciseInputs", asked: Asked, format: str) -> bytes:
    from tailwatch.reports.exercise.bundle import bundle_bytes
    from tailwatch.reports.exercise.handover import committee_html, exercise_workbook
    from tailwatch.reports.sections import table_frame
    from tailwatch.reports.tables import table_file

    if format == "html":
        return committee_html(view)
    if format == "xlsx":
        return exercise_workbook(view)
    if format == "json":
        return view.result.model_dump_json(indent=1).encode()
    if format == "zip":
        marks: dict[str, Any] = {"generated": view.generated, "previous": view.previous}
        return bundle_bytes(view.name, inputs, view.result, view.inputs, **marks)
    tables = [each.table for each in asked.report(view).sections if each.table]
    if not tables:
        raise InputError(f"--part {asked.part} has no table here to write as CSV")
    return table_file(table_frame(tables[0]), "", "csv")
