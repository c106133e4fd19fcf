"""`tailwatch score`: figures for each row of a portfolio or of a table of applicants."""

from pathlib import Path
from typing import Annotated, Any

import typer

from tailwatch.cli import output, reading, score_applicants
from tailwatch.errors import InputError
from tailwatch.spec import parse, read_json


def score(
    file: Annotated[
        Path, typer.Argument(metavar="TABLE", help="A portfolio, or a table of applicants.")
    ],
    model_file: Annotated[
        Path, typer.Option("--model", metavar="FILE", help="A hazard, duration or selection model.")
    ],
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write each row to .xlsx, .csv or .json.")
    ] = None,
    as_json: output.AsJson = False,
    scoring: Annotated[
        list[str] | None,
        typer.Option(
            "--with",
            metavar="KEY=VALUE",
            help="Such as start=2026Q1, horizon=52 or columns.size=Turnover.",
        ),
    ] = None,
    profit_file: Annotated[
        Path | None,
        typer.Option("--profit", metavar="FILE", help="Loan terms as JSON, for expected profit."),
    ] = None,
    series_files: Annotated[
        list[Path] | None,
        typer.Option("--series", metavar="FILE", help="Later values or paths of macro series."),
    ] = None,
    series_options_file: reading.SeriesOptionsFile = None,
    *,
    how: reading.PortfolioFlags,
    report: reading.ReportFile = None,
) -> None:
    """Score a portfolio under a hazard model, or applicants under a duration or selection one."""
    from tailwatch.cli.reports import print_report
    from tailwatch.models import hazard
    from tailwatch.reports.scores import scores_report
    from tailwatch.reports.tables import table_file

    format: Any = out and output.extension(out, "xlsx", "csv", "json")
    inputs = (*how.files.values(), series_options_file, *(series_files or ()))
    output.spare(out, file, model_file, report, profit_file, *inputs)
    output.spare(report, model_file, *inputs)
    document = read_json(model_file)
    if isinstance(document, dict) and document.get("kind") in score_applicants.KINDS:
        unused = {
            "--series": series_files,
            "--series-options": series_options_file,
            "--column": how.columns,
            "--rating-scale": how.rating_scale,
            "--sector-map": how.sector_map,
            "--skip-bad-rows": how.skip_bad_rows,
            "--report": report,
        }
        for flag in (flag for flag, given in unused.items() if given):
            hint = "; write --with columns.NAME=HEADER" * (flag == "--column")
            raise InputError(f"{flag} does not apply to a {document['kind']} model{hint}")
        asked = reading.gather_options(settings=scoring)
        return score_applicants.run(
            file, how.options(), model_file, asked, profit_file, out, as_json
        )
    if profit_file:
        raise InputError("--profit needs a duration model")
    model = hazard.load_model(document, file=model_file.name)
    options = parse(hazard.ScoreSpec, reading.gather_options(settings=scoring))
    portfolio = reading.load_portfolio(file, how, report)
    for_series = reading.gather_options(series_options_file)
    series, said = reading.load_series(series_files or [], for_series)
    read_notices = (*portfolio.notices, *said)
    output.tell("Notice", read_notices)
    try:
        paths = hazard.paths_from_series(model, series)
        scores = hazard.score(model, portfolio.table, options, paths)
    except InputError as error:
        in_file = any(each.row or each.column for each in error.problems)
        raise InputError(
            [score_applicants.with_answer(each) for each in error.problems],
            file=file.name if in_file else None,
            problem_count=error.problem_count,
        ) from None
    output.tell("Notice", scores.notices)
    output.tell("Warning", (each.message for each in scores.warnings))
    if out and format != "json":
        output.save(out, table_file(scores.table(), "Scores", format))
    if as_json or format == "json":
        result = scores.result().model_copy(update={"notices": (*read_notices, *scores.notices)})
        if out and format == "json":
            output.save(out, result.model_dump_json().encode())
        if as_json:
            output.print_json(result.model_dump(mode="json"))
    if not as_json:
        print_report(scores_report(portfolio, scores))
    return None
