"""The reading options that commands share, and the reading of files with them."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tailwatch.cli import output
from tailwatch.errors import InputError
from tailwatch.spec import parse, read_json

if TYPE_CHECKING:
    from tailwatch.models.history_data import HistoryData
    from tailwatch.portfolio import Portfolio
    from tailwatch.series import Series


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
SeriesOptionsFile = Annotated[
    Path | None,
    _option(
        "--series-options",
        "Reading options for the series beside a table of loans, or for --official.",
        "FILE",
    ),
]


@dataclass(frozen=True)
class TableFlags:
    options_file: OptionsFile = None
    settings: Settings = None
    sheet: Sheet = None

    def options(self) -> dict[str, Any]:
        found = gather_options(self.options_file, self.settings)
        return found if self.sheet is None else {**found, "sheet": self.sheet}


@dataclass(frozen=True)
class PortfolioFlags(TableFlags):
    columns: Columns = None
    rating_scale: RatingScaleFile = None
    sector_map: SectorMapFile = None
    skip_bad_rows: SkipBadRows = False

    def options(self) -> dict[str, Any]:
        return _with(super().options(), [f"columns.{each}" for each in self.columns or []])

    @property
    def files(self) -> dict[str, Path | None]:
        """By what a report's provenance calls them."""
        return {
            "Reading options": self.options_file,
            "Rating scale": self.rating_scale,
            "Sector map": self.sector_map,
        }


def gather_options(file: Path | None = None, settings: list[str] | None = None) -> dict[str, Any]:
    """Flags win over the file."""
    options = read_json(file) if file else {}
    if not isinstance(options, dict):
        raise InputError("must hold a JSON object", file=str(file))
    return _with(options, settings or [])


def _with(options: dict[str, Any], settings: list[str]) -> dict[str, Any]:
    for setting in settings:
        key, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f'"{setting.removeprefix("columns.")}" must be written as NAME=VALUE')
        outer, dot, inner = key.strip().partition(".")
        if dot:
            known = options.get(outer)
            options[outer] = {**(known if isinstance(known, dict) else {}), inner: value}
        else:
            options[outer] = value
    return options


def load_portfolio(file: Path, flags: PortfolioFlags, report: Path | None = None) -> "Portfolio":
    from tailwatch.intake import portfolio as intake
    from tailwatch.intake.table import Source
    from tailwatch.jobs.contrary_evidence import contrary_evidence
    from tailwatch.reports.tables import table_file

    options = flags.options()
    notices: list[str] = []
    for key, path, read in (
        ("rating_scale", flags.rating_scale, intake.read_rating_scale),
        ("sector_map", flags.sector_map, intake.read_sector_map),
    ):
        if path:
            options[key], said = read(Source(path))
            notices += [f"{path.name}: {notice}" for notice in said]
    if flags.skip_bad_rows:
        options["skip_bad_rows"] = True
    if report:
        output.extension(report, "csv")
        output.spare(report, file, *flags.files.values())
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


def load_history(file: Path, options: dict[str, Any]) -> tuple["HistoryData", list[str]]:
    """With the reader's notices."""
    from tailwatch.intake.history import HistoryOptions, read_history
    from tailwatch.intake.table import Source
    from tailwatch.models.history_data import HistoryData

    with output.progress_bar("Reading") as progress:
        history = read_history(Source(file), parse(HistoryOptions, options), progress=progress)
    return HistoryData(history.table, rows=history.rows, file=file.name), list(history.notices)


def load_series(
    files: list[Path], options: dict[str, Any]
) -> tuple[dict[str, "Series"], list[str]]:
    """Those of all the files by name, with the reader's notices."""
    from tailwatch.intake.series import SeriesOptions, read_series
    from tailwatch.intake.table import Source

    series: dict[str, Series] = {}
    notices: list[str] = []
    for file in files:
        found = read_series(Source(file), parse(SeriesOptions, options))
        for name, each in found.series.items():
            if series.setdefault(name, each) != each:
                raise InputError(
                    f'"{name}" is also in an earlier file, and differs; rename one', file=file.name
                )
        notices += [f"{file.name}: {notice}" for notice in found.notices]
    return series, notices
