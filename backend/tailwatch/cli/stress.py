"""`tailwatch stress`: a portfolio under several scenarios, with no server."""

import time
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tailwatch.cli import output, reading, running
from tailwatch.cli.scenario import load_scenario
from tailwatch.errors import InputError
from tailwatch.spec import parse

if TYPE_CHECKING:
    from tailwatch.analysis.stress.results import StressResult
    from tailwatch.models.fitting import FittedModel
    from tailwatch.portfolio import Portfolio
    from tailwatch.record import Record
    from tailwatch.scenarios import Scenario


def stress(
    file: running.PortfolioFile,
    model_file: Annotated[Path, typer.Option("--model", metavar="FILE", help="A fitted model.")],
    scenario_files: running.ScenarioFiles = None,
    baseline: running.Baseline = False,
    presets: Annotated[
        bool, typer.Option("--presets", help="The baseline, and the six standard shocks.")
    ] = False,
    preset_settings: Annotated[
        list[str] | None,
        typer.Option("--preset-set", metavar="KEY=VALUE", help="Such as growth=gdp. Repeatable."),
    ] = None,
    spec_file: running.SpecFile = None,
    horizon: running.Horizon = None,
    levels: running.Levels = None,
    draws: running.Draws = None,
    precision: running.Precision = None,
    seed: running.Seed = None,
    threads: running.Threads = None,
    bank: Annotated[str | None, typer.Option(help="Show this bank's tables.")] = None,
    percent: Annotated[bool, typer.Option("--percent", help="Show per cent of exposure.")] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write a .xlsx or .json file.")
    ] = None,
    as_json: output.AsJson = False,
    *,
    how: reading.PortfolioFlags,
    report: reading.ReportFile = None,
) -> None:
    """Compare a portfolio's losses under several scenarios. Differences are from the first."""
    from tailwatch.models.fitting import read_fitted
    from tailwatch.scenarios import PresetSpec, Scenario, standard_scenarios

    inputs = (file, model_file, spec_file, *how.files.values(), *(scenario_files or []))
    output.spare(out, report, *inputs)
    output.spare(report, *inputs)
    if out:
        output.extension(out, "xlsx", "json")
    model = read_fitted(model_file)
    scenarios = [Scenario()] if baseline or presets else []
    if presets:
        asked = parse(PresetSpec, reading.gather_options(settings=preset_settings))
        with output.answered("With --preset-set"):
            scenarios += standard_scenarios(model, asked)
    scenarios += [load_scenario(each) for each in scenario_files or []]
    if not scenarios:
        raise InputError("give --scenario, --baseline or --presets")

    started = time.perf_counter()
    portfolio = reading.load_portfolio(file, how, report)
    flags = running.given(levels, horizon=horizon, draws=draws, precision=precision, seed=seed)
    read_seconds = time.perf_counter() - started
    result = run(portfolio, model, scenarios, spec_file, flags, threads, read_seconds)
    show(result, file, out=out, as_json=as_json, bank=bank, percent=percent)


def run(
    portfolio: "Portfolio",
    model: "FittedModel",
    scenarios: Sequence["Scenario"],
    spec_file: Path | None,
    flags: dict[str, Any],
    threads: int | None,
    read_seconds: float,
) -> "StressResult":
    from tailwatch.analysis.stress.run import run_stress_test
    from tailwatch.analysis.stress.spec import StressSpec

    spec = parse(StressSpec, reading.gather_options(spec_file) | flags)
    with (
        output.progress_bar("Simulating") as progress,
        output.answered("In --spec, or for a path in its scenario"),
    ):
        return run_stress_test(
            portfolio,
            model,
            scenarios,
            spec,
            threads=threads,
            progress=progress,
            read_seconds=read_seconds,
        )


def show(
    result: "StressResult",
    file: Path,
    *,
    out: Path | None,
    as_json: bool,
    document: "Record | None" = None,
    bank: str | None = None,
    percent: bool = False,
) -> None:
    """`document` is what stands for the result as JSON."""
    from tailwatch.cli.reports import deliver
    from tailwatch.reports.stress import stress_facts, stress_report

    report = stress_report(result, bank=bank, percent=percent)
    about = {"File": file.name, "Bank": bank or "All together", **stress_facts(result)}
    deliver(report, document or result, about, out=out, as_json=as_json)
