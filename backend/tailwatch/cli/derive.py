"""`tailwatch derive`: a derived series from files, with no server."""

from pathlib import Path
from typing import Annotated, Any

import typer

from tailwatch.cli import output, reading
from tailwatch.cli.read import series_document
from tailwatch.errors import InputError
from tailwatch.formatting import exact
from tailwatch.spec import parse, read_json


def derive(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Files of series.")],
    recipe_file: Annotated[
        Path, typer.Option("--recipe", metavar="FILE", help="The source and its steps, as JSON.")
    ],
    name: Annotated[str, typer.Option(help="What to call the result.")] = "derived",
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write it to a .csv or .xlsx file.")
    ] = None,
    as_json: output.AsJson = False,
    *,
    how: reading.TableFlags,
) -> None:
    """Derive a series: a growth rate, a spread, a default rate and so on."""
    from tailwatch import series
    from tailwatch.intake.series import SeriesOptions, read_series
    from tailwatch.intake.table import Source
    from tailwatch.reports.series import series_file

    format: Any = out and output.extension(out, "csv", "xlsx")
    output.spare(out, *files)
    recipe = parse(series.Recipe, read_json(recipe_file), file=recipe_file.name)
    options = parse(SeriesOptions, how.options())
    inputs: dict[str, series.Series] = {}
    notices: list[str] = []
    for file in files:
        found = read_series(Source(file), options)
        for twice in sorted(found.series.keys() & inputs.keys() & set(recipe.needs())):
            raise InputError(f'"{twice}" is also in an earlier file; rename one', file=file.name)
        inputs |= found.series
        notices += [f"{file.name}: {notice}" for notice in found.notices]
    try:
        derived = series.derive(recipe, inputs, name=name)
    except InputError as error:
        raise InputError(_in_recipe(error), file=recipe_file.name) from None
    notices += derived.notices
    output.tell("Notice", notices)
    if out:
        output.save(out, series_file([derived.series], format))
    if as_json:
        return output.print_json(series_document([derived.series], notices))
    unit = f" ({derived.series.unit})" if derived.series.unit else ""
    values = derived.series.to_dict().items()
    rows = [(period, "" if value is None else exact(value)) for period, value in values]
    return output.print_table(["Period", name + unit], rows)


def _in_recipe(error: InputError) -> str:
    """A step's question is answered in the recipe, not by a flag."""
    problem = error.problems[0]
    if not problem.choices:
        return str(problem)
    return f"{problem} Set {problem.option} to one of: {', '.join(problem.choices)}."
