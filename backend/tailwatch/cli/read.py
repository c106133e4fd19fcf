"""`tailwatch read`: what a file holds, as Tailwatch understands it."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from tailwatch.cli import output, reading
from tailwatch.errors import InputError
from tailwatch.formatting import exact
from tailwatch.spec import parse

if TYPE_CHECKING:
    from tailwatch.portfolio import Portfolio
    from tailwatch.series import Series

SECTORS_SHOWN = 25


def read(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A table in any usual format.")],
    kind: Annotated[
        Literal["portfolio", "series", "history", "banks"],
        typer.Option("--as", help="What the file holds."),
    ],
    select: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Read only this series; repeatable.")
    ] = None,
    as_json: output.AsJson = False,
    *,
    how: reading.PortfolioFlags,
    report: reading.ReportFile = None,
) -> None:
    """Read and check a file, and say what it holds."""
    if kind == "portfolio":
        if select:
            raise InputError("--select is for series")
        return _show_portfolio(reading.load_portfolio(file, how, report), as_json)
    if how.rating_scale or how.sector_map or how.skip_bad_rows or report:
        raise InputError(
            "--rating-scale, --sector-map, --skip-bad-rows and --report are for portfolios"
        )
    options = how.options() | ({"select": select} if select else {})
    readers = {"series": _read_series, "history": _read_history, "banks": _read_banks}
    return readers[kind](file, options, as_json)


def _show_portfolio(portfolio: "Portfolio", as_json: bool) -> None:
    from tailwatch.analysis.portfolio_summary import break_down

    output.tell("Notice", portfolio.notices)
    sectors = break_down(portfolio, "sector", most=None if as_json else SECTORS_SHOWN)
    if as_json:
        return output.print_json(
            {
                "rows": portfolio.table.height,
                "exposure": portfolio.exposure,
                "expected_loss": portfolio.expected_loss,
                "sectors": {group.label: group.exposure for group in sectors.groups},
                "skipped_rows": len(portfolio.skipped_rows),
                "skipped_exposure": portfolio.skipped_exposure,
                "unmatched_exposure": portfolio.unmatched_exposure,
                "notices": portfolio.notices,
            }
        )
    lines = [
        (group.label, group.rows, group.exposure, group.expected_loss)
        for group in [*sectors.groups, *filter(None, [sectors.rest])]
    ]
    lines.append(("Total", portfolio.table.height, portfolio.exposure, portfolio.expected_loss))
    return output.print_table(
        ["Sector", "Rows", "Exposure", "Expected loss"],
        [
            (label, f"{rows:,}", f"{exposure:,.2f}", "" if loss is None else f"{loss:,.2f}")
            for label, rows, exposure, loss in lines
        ],
    )


def _read_series(file: Path, options: dict[str, Any], as_json: bool) -> None:
    from tailwatch.intake.series import SeriesOptions, read_series
    from tailwatch.intake.table import Source
    from tailwatch.series import gaps

    with output.progress_bar("Reading") as progress:
        found = read_series(Source(file), parse(SeriesOptions, options), progress=progress)
    output.tell("Notice", found.notices)
    if as_json:
        return output.print_json(series_document(found.series.values(), found.notices))
    rows = []
    for series in found.series.values():
        known = [(period, value) for period, value in series.to_dict().items() if value is not None]
        span = (known[0][0], known[-1][0], exact(known[-1][1])) if known else ("", "", "")
        counts = f"{len(known):,}", f"{len(gaps(series)):,}"
        rows.append((series.name, series.frequency.value, series.unit or "", *span, *counts))
    headers = ["Series", "Frequency", "Unit", "First", "Last", "Last value", "Values", "Gaps"]
    return output.print_table(headers, rows, text_columns=5)


def series_document(series: Iterable["Series"], notices: Iterable[str]) -> dict[str, Any]:
    from tailwatch.series import StoredSeries

    hidden = {"format_version", "name", "file_span"}
    return {
        "series": {
            each.name: StoredSeries.of(each).model_dump(mode="json", exclude=hidden)
            for each in series
        },
        "notices": list(notices),
    }


def _read_history(file: Path, options: dict[str, Any], as_json: bool) -> None:
    from tailwatch.analysis.history_summary import summarise_history
    from tailwatch.intake.history import HistoryOptions, read_history
    from tailwatch.intake.table import Source

    with output.progress_bar("Reading") as progress:
        history = read_history(Source(file), parse(HistoryOptions, options), progress=progress)
    output.tell("Notice", history.notices)
    summary = summarise_history(history)
    if as_json:
        return output.print_json(summary.model_dump(mode="json") | {"notices": history.notices})
    print(f"{summary.rows:,} rows")
    return output.print_table(
        ["Column", "Type", "Missing", "Distinct", "Lowest", "Highest"],
        [
            [name, *("" if fact is None else str(fact) for key, fact in facts if key != "examples")]
            for name, facts in summary.columns.items()
        ],
        text_columns=2,
    )


def _read_banks(file: Path, options: dict[str, Any], as_json: bool) -> None:
    from tailwatch.intake.banks import BankOptions, read_banks
    from tailwatch.intake.table import Source

    figures, notices = read_banks(Source(file), parse(BankOptions, options))
    output.tell("Notice", notices)
    rows = [each.model_dump(mode="json") for each in figures]
    if as_json:
        return output.print_json({"banks": rows, "notices": notices})
    keys = [key for key in rows[0] if any(row[key] is not None for row in rows)]
    cells = [[row[key] for key in keys] for row in rows]
    return output.print_table(
        keys, [[f"{e:,.2f}" if isinstance(e, float) else e or "" for e in row] for row in cells]
    )
