"""`tailwatch merton`: a table of firms to series of PDs, with no server."""

from pathlib import Path
from typing import Annotated, Any

import typer

from tailwatch.cli import output, reading
from tailwatch.errors import InputError, Problem
from tailwatch.spec import parse


def merton(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A row for each firm and date.")],
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the series to .csv, .xlsx or .json.")
    ] = None,
    firms: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write each row's figures to .csv or .xlsx.")
    ] = None,
    as_json: output.AsJson = False,
    spec_file: Annotated[
        Path | None, typer.Option("--spec", metavar="FILE", help="The spec, as JSON.")
    ] = None,
    choices: Annotated[
        list[str] | None,
        typer.Option(
            "--with", metavar="KEY=VALUE", help="Such as rate=2.5 or columns.group=Sector."
        ),
    ] = None,
    *,
    how: reading.TableFlags,
) -> None:
    """Work out firms' Merton PDs and sum them up as series. This is not Moody's EDF."""
    from tailwatch.cli.reports import print_report
    from tailwatch.models.merton import MertonSpec, calculate
    from tailwatch.reports.merton import merton_report
    from tailwatch.reports.series import series_file
    from tailwatch.reports.tables import table_file

    format: Any = output.extension(out, "csv", "xlsx", "json") if out else "json"
    firms_format: Any = output.extension(firms, "csv", "xlsx") if firms else "csv"
    output.spare(out, file, firms, spec_file, how.options_file)
    output.spare(firms, file, spec_file, how.options_file)
    spec = parse(MertonSpec, reading.gather_options(spec_file, choices))
    data, said = reading.load_history(file, how.options())
    output.tell("Notice", said)
    try:
        with output.progress_bar("Solving") as progress:
            made = calculate(spec, data, said, progress)
    except InputError as error:
        problems = [_with_answer(each) for each in error.problems]
        raise InputError(problems, file=file.name, problem_count=error.problem_count) from None
    output.tell("Notice", made.result.notices)
    output.tell("Warning", (each.message for each in made.result.warnings))
    result = made.result.model_copy(update={"notices": [*made.result.notices, *said]})
    if firms:
        output.save(firms, table_file(made.firms, "Merton PDs", firms_format))
    if out and format == "json":
        output.save(out, result.model_dump_json(indent=1).encode())
    elif out:
        output.save(out, series_file(list(made.series.values()), format))
    if as_json:
        output.print_json(result.model_dump(mode="json"))
    else:
        print_report(merton_report(made))


def _with_answer(problem: Problem) -> Problem:
    """A question of the calculation is answered with --with, not with the reading options."""
    if not problem.choices:
        return problem
    choices = " | ".join(problem.choices[: output.MOST_CHOICES])
    return Problem(cause=f"{problem} Settle it with --with {problem.option}=VALUE, from: {choices}")
