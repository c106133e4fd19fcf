"""`tailwatch simulate`: a portfolio file to its loss distribution, with no server."""

import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tailwatch.cli import output, reading, running, stress
from tailwatch.cli.scenario import load_scenario
from tailwatch.errors import InputError
from tailwatch.formatting import exact, level_label, with_error
from tailwatch.spec import parse

if TYPE_CHECKING:
    from tailwatch.analysis.results import SimulationResult


def simulate(
    file: running.PortfolioFile,
    model: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A model as JSON. Without it: Basel's one-factor model."),
    ] = None,
    scenario: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="For a fitted model: JSON, or a table of paths."),
    ] = None,
    spec_file: running.SpecFile = None,
    horizon: running.Horizon = None,
    levels: running.Levels = None,
    draws: running.Draws = None,
    precision: running.Precision = None,
    seed: running.Seed = None,
    threads: running.Threads = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write a .xlsx, .csv or .json file.")
    ] = None,
    as_json: output.AsJson = False,
    *,
    how: reading.PortfolioFlags,
    report: reading.ReportFile = None,
) -> None:
    """Simulate a portfolio's losses: expected loss, VaR and ES, with standard errors."""
    from tailwatch.analysis.run_spec import SimulationSpec
    from tailwatch.analysis.simulation import run_simulation
    from tailwatch.models.factor.spec import FactorModel
    from tailwatch.models.registry import read_model
    from tailwatch.reports.simulation import result_file

    format: Any = out and output.extension(out, "xlsx", "csv", "json")
    output.spare(out, file, model, scenario, spec_file, *how.files.values(), report)
    flags = running.given(levels, horizon=horizon, draws=draws, precision=precision, seed=seed)
    chosen = read_model(model) if model else FactorModel()
    if isinstance(chosen, FactorModel):
        if scenario or horizon:
            raise InputError("--scenario and --horizon need a --model that `tailwatch fit` made")
        asked = reading.gather_options(spec_file) | flags
        spec = parse(SimulationSpec, asked | ({"model": chosen} if model else {}))
    elif out:
        output.extension(out, "xlsx", "json")

    started = time.perf_counter()
    portfolio = reading.load_portfolio(file, how, report)
    read_seconds = time.perf_counter() - started
    if not isinstance(chosen, FactorModel):
        from tailwatch.analysis.stress.results import SingleScenarioResult
        from tailwatch.scenarios import Scenario

        only = load_scenario(scenario) if scenario else Scenario()
        stressed = stress.run(portfolio, chosen, [only], spec_file, flags, threads, read_seconds)
        flat = SingleScenarioResult.of(stressed)
        stress.show(stressed, file, out=out, as_json=as_json, document=flat)
        return
    with output.progress_bar("Simulating") as progress:
        result = run_simulation(
            portfolio, spec, threads=threads, progress=progress, read_seconds=read_seconds
        )
    output.tell("Notice", result.notices)
    output.tell("Warning", result.warnings)
    if out:
        output.save(out, result_file(result, format, {"File": file.name}))
    if as_json:
        output.print_json(result.model_dump(mode="json"))
    else:
        _show(result)


def _show(result: "SimulationResult") -> None:
    figures = [
        ("Expected loss", result.expected_loss, result.expected_loss_se),
        *([("  of which certain", result.certain_loss, 0.0)] if result.certain_loss else []),
        ("Standard deviation", result.standard_deviation, result.standard_deviation_se),
    ]
    for at in result.levels:
        label = level_label(at.level)
        figures += [
            (f"VaR {label}", at.var, at.var_se),
            (f"ES {label}", at.es, at.es_se),
            (f"Unexpected loss {label}", at.unexpected_loss, at.unexpected_loss_se),
        ]
    scale = result.scale(percent=True)
    print(f"{result.model.describe()}; {result.draws:,} draws, seed {result.seed}")
    output.print_table(
        ["", "Amount", "Standard error", "% of exposure"],
        [
            ("Exposure", exact(result.exposure), "", "100"),
            *(
                (label, *with_error(value, se), with_error(value * scale, se * scale)[0])
                for label, value, se in figures
            ),
        ],
    )
    if len(result.banks) > 1:
        label = level_label(result.highest.level)
        output.print_table(
            ["Bank", "Exposure", "Expected loss", f"VaR {label}", "±", f"ES {label}", "±"],
            [
                (
                    name,
                    exact(bank.exposure),
                    with_error(bank.expected_loss, bank.expected_loss_se)[0],
                    *with_error(bank.highest.var, bank.highest.var_se),
                    *with_error(bank.highest.es, bank.highest.es_se),
                )
                for name, bank in result.banks.items()
            ],
        )
