"""The reading options that commands share, and the reading of a portfolio with them."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tailwatch.cli import output
from tailwatch.errors import InputError
from tailwatch.spec import parse, read_json

if TYPE_CHECKING:
    from tailwatch.portfolio import Portfolio


def _option(name: str, help: str, metavar: str | None = None) -> Any:
    return typer.Option(name, help=help, metavar=metavar, rich_help_panel="Reading the file")


OptionsFile = Annotated[
    Path | None, _option("--options", "Reading options as JSON: a bank's saved mapping.", "FILE")
]
Settings = Annotated[
    list[str] | None,
    _option("--set", "Any reading option, such as units.pd=percent or header_row=3.", "KEY=VALUE"),
]
Sheet = Annotated[str | None, _option("--sheet", "The workbook's sheet.", "NAME")]
Columns = Annotated[
    list[str] | None, _option("--column", "Map a column, as in exposure=Saldo.", "NAME=HEADER")
]
RatingScaleFile = Annotated[
    Path | None, _option("--rating-scale", "A table of grades and their PDs.", "FILE")
]
SectorMapFile = Annotated[
    Path | None, _option("--sector-map", "A table of industry codes and their sectors.", "FILE")
]
SkipBadRows = Annotated[bool, _option("--skip-bad-rows", "Go on without rows that have problems.")]
ReportFile = Annotated[
    Path | None, _option("--report", "Write every problem found to a CSV file.", "FILE")
]


def gather_options(
    file: Path | None,
    settings: list[str] | None,
    sheet: str | None,
    columns: list[str] | None = None,
) -> dict[str, Any]:
    """Flags win over the file."""
    options = read_json(file) if file else {}
    if not isinstance(options, dict):
        raise InputError("must hold a JSON object", file=str(file))
    for setting in [*(settings or []), *(f"columns.{each}" for each in columns or [])]:
        key, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f'"{setting.removeprefix("columns.")}" must be written as NAME=VALUE')
        outer, dot, inner = key.strip().partition(".")
        if dot:
            known = options.get(outer)
            options[outer] = {**(known if isinstance(known, dict) else {}), inner: value}
        else:
            options[outer] = value
    return options if sheet is None else {**options, "sheet": sheet}


def load_portfolio(
    file: Path,
    options: dict[str, Any],
    *,
    rating_scale: Path | None,
    sector_map: Path | None,
    skip_bad_rows: bool,
    report: Path | None,
) -> "Portfolio":
    from tailwatch.intake import portfolio as intake
    from tailwatch.intake.table import Source
    from tailwatch.jobs.contrary_evidence import contrary_evidence
    from tailwatch.reports.tables import table_file

    notices: list[str] = []
    for key, path, read in (
        ("rating_scale", rating_scale, intake.read_rating_scale),
        ("sector_map", sector_map, intake.read_sector_map),
    ):
        if path:
            options[key], said = read(Source(path))
            notices += [f"{path.name}: {notice}" for notice in said]
    if skip_bad_rows:
        options["skip_bad_rows"] = True
    if report:
        output.extension(report, "csv")
        output.spare(report, file, rating_scale, sector_map)
    chosen = parse(intake.PortfolioOptions, options)
    notices += [each.cause for each in contrary_evidence(Source(file), chosen)]
    with output.progress_bar("Reading") as progress:
        checked = intake.check_portfolio(Source(file), chosen, progress=progress)
    if report:
        output.save(report, table_file(checked.problems, "", "csv"))
    if checked.portfolio is None:
        error = checked.error()
        if not report:
            error.add_note("--report FILE.csv lists every problem.")
        if checked.can_skip:
            error.add_note(
                f"--skip-bad-rows goes on without {checked.bad_rows:,} of {checked.rows:,} rows, "
                f"with an exposure of {checked.exposure_left_out:,.2f}."
            )
        raise error
    return replace(checked.portfolio, notices=(*notices, *checked.portfolio.notices))
