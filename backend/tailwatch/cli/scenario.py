"""`tailwatch scenario`: what a model makes of a scenario, and a table of paths as scenario JSON."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tailwatch.cli import output, reading, running
from tailwatch.errors import InputError
from tailwatch.spec import parse

if TYPE_CHECKING:
    from tailwatch.scenarios import Scenario


def scenario(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="JSON, or a table of paths.")],
    model_file: Annotated[
        Path | None,
        typer.Option("--model", metavar="FILE", help="Show the paths under this model."),
    ] = None,
    horizon: running.Horizon = None,
    save: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the scenario as .json, to edit it.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the paths as .xlsx or .json.")
    ] = None,
    as_json: output.AsJson = False,
    options_file: reading.OptionsFile = None,
    settings: reading.Settings = None,
    sheet: reading.Sheet = None,
) -> None:
    """Show a scenario's paths under a model, those that the model fills in too."""
    from tailwatch.charts import theme
    from tailwatch.cli.reports import deliver
    from tailwatch.models.fitting import read_fitted
    from tailwatch.reports.paths import scenario_report
    from tailwatch.scenarios import resolve

    if not model_file and (out or as_json or horizon or not save):
        raise InputError("give --model to see the paths, or only --save to write the scenario")
    output.spare(save, file, model_file, options_file, out)
    output.spare(out, file, model_file, options_file)
    read = load_scenario(file, reading.gather_options(options_file, settings, sheet))
    if save:
        output.extension(save, "json")
        output.save(save, read.model_dump_json(indent=1).encode())
    if model_file:
        with output.answered("In the scenario's JSON, which --save writes"):
            paths = resolve(read_fitted(model_file), read, horizon)
        about = {"Scenario": read.name, "Model": model_file.name}
        deliver(scenario_report(paths, theme.colour(0)), paths, about, out=out, as_json=as_json)


def load_scenario(file: Path, options: dict[str, Any] | None = None) -> "Scenario":
    from tailwatch.intake.series import SeriesOptions
    from tailwatch.intake.table import Source
    from tailwatch.scenarios.files import scenario_in

    found, notices = scenario_in(Source(file), parse(SeriesOptions, options or {}))
    output.tell("Notice", (f"{file.name}: {notice}" for notice in notices))
    return found
