"""`tailwatch scenario`: what a model makes of a scenario, and scenario JSON from other files."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tailwatch.cli import output, reading, running
from tailwatch.errors import InputError
from tailwatch.spec import parse, read_json

if TYPE_CHECKING:
    from tailwatch.models.policy_rate import PolicyRateModel
    from tailwatch.scenarios import Scenario


def scenario(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE", help="JSON, a table of paths, or a fitted policy-rate model."
        ),
    ],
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
    rule_settings: Annotated[
        list[str] | None,
        typer.Option(
            "--with",
            metavar="KEY=VALUE",
            help="For a policy-rate model: an option such as horizon=24 or path=median.",
        ),
    ] = None,
    *,
    how: reading.TableFlags,
) -> None:
    """Show a scenario's paths under a model, those that the model fills in too."""
    from tailwatch.charts import theme
    from tailwatch.cli.reports import deliver
    from tailwatch.models.fitting import read_fitted
    from tailwatch.reports.models.policy_rate import paths_report
    from tailwatch.reports.paths import scenario_report
    from tailwatch.scenarios import resolve
    from tailwatch.scenarios.policy_rate import PolicyRateScenarioSpec, rate_scenario

    rule = _rule_in(file)
    if rule and (how != reading.TableFlags() or (horizon and not model_file)):
        raise InputError("a policy-rate model takes its options by --with, as in --with horizon=24")
    if rule_settings and not rule:
        raise InputError("--with goes with a fitted policy-rate model")
    if not (model_file or rule) and (out or as_json or horizon or not save):
        raise InputError("give --model to see the paths, or only --save to write the scenario")
    output.spare(save, file, model_file, how.options_file, out)
    output.spare(out, file, model_file, how.options_file)
    model = read_fitted(model_file) if model_file else None
    if rule:
        asked = parse(PolicyRateScenarioSpec, reading.gather_options(settings=rule_settings))
        with output.answered("Using --with"):
            read, fan = rate_scenario(rule, asked, model)
        if model:
            output.tell("Notice", [read.description])
    else:
        read = load_scenario(file, how.options())
    if save:
        output.extension(save, "json")
        output.save(save, read.model_dump_json(indent=1).encode())
    if model and model_file:
        with output.answered("In the scenario's JSON, which --save writes"):
            paths = resolve(model, read, horizon)
        about = {"Scenario": read.name, "Model": model_file.name}
        deliver(scenario_report(paths, theme.colour(0)), paths, about, out=out, as_json=as_json)
    elif rule:
        report = paths_report(rule, fan)
        # The terminal leaves out a long table under a chart, and here that is the whole answer.
        tables = [each.model_copy(update={"chart": None}) for each in report.sections]
        report = report.model_copy(update={"sections": tables})
        deliver(report, fan, {"Model": file.name}, out=out, as_json=as_json)


def _rule_in(file: Path) -> "PolicyRateModel | None":
    from tailwatch.models.fitting import parse_fitted
    from tailwatch.models.policy_rate import PolicyRateModel

    document = read_json(file) if file.suffix.lower() == ".json" else None
    if not isinstance(document, dict) or "kind" not in document:  # A scenario has no kind.
        return None
    if not isinstance(model := parse_fitted(document, file.name), PolicyRateModel):
        raise InputError(f"is a {model.kind} model; give it by --model", file=file.name)
    return model


def load_scenario(file: Path, options: dict[str, Any] | None = None) -> "Scenario":
    from tailwatch.intake.series import SeriesOptions
    from tailwatch.intake.table import Source
    from tailwatch.scenarios.files import scenario_in

    found, notices = scenario_in(Source(file), parse(SeriesOptions, options or {}))
    output.tell("Notice", (f"{file.name}: {notice}" for notice in notices))
    return found
