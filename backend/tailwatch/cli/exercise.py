"""`tailwatch exercise`: every bank under every scenario, with no server."""

import time
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tailwatch.cli import exercise_files, output, reading, running
from tailwatch.cli import exercise_output as shown
from tailwatch.cli.scenario import load_scenario
from tailwatch.errors import InputError
from tailwatch.spec import parse

if TYPE_CHECKING:
    from tailwatch.analysis.exercise.inputs import ExerciseInputs
    from tailwatch.analysis.exercise.run import ExerciseOutput

PortfolioFiles = Annotated[
    list[Path],
    typer.Argument(metavar="PORTFOLIO...", help="Rows without a bank take their file's name."),
]
BanksFile = Annotated[
    Path | None, typer.Option("--banks", metavar="FILE", help="A table of the banks' capital.")
]
BanksSettings = Annotated[
    list[str] | None,
    typer.Option("--banks-set", metavar="KEY=VALUE", help="How to read it, such as sheet=Q4."),
]
AsOf = Annotated[
    datetime | None,
    typer.Option(formats=["%Y-%m-%d"], help="Use each bank's latest capital up to this date."),
]
ModelFile = Annotated[
    Path | None,
    typer.Option("--model", metavar="FILE", help="As JSON. Without it: Basel's one-factor model."),
]
Amounts = Annotated[
    str, typer.Option(metavar="TEXT", help='The portfolios\' unit, such as "EUR million".')
]


def exercise(
    files: PortfolioFiles,
    banks_file: BanksFile = None,
    banks_settings: BanksSettings = None,
    as_of: AsOf = None,
    model_file: ModelFile = None,
    baseline: running.Baseline = False,
    scenario_files: running.ScenarioFiles = None,
    spec_file: running.SpecFile = None,
    previous_file: Annotated[
        Path | None,
        typer.Option("--previous", metavar="FILE", help="The last exercise's .json or bundle."),
    ] = None,
    name: Annotated[str, typer.Option(help="The report's title.")] = "Credit risk exercise",
    amounts: Amounts = "",
    generated: Annotated[
        bool, typer.Option("--generated", help="Mark the data as made up.")
    ] = False,
    horizon: running.Horizon = None,
    levels: running.Levels = None,
    draws: running.Draws = None,
    precision: running.Precision = None,
    seed: running.Seed = None,
    threads: running.Threads = None,
    out: shown.OutFiles = None,
    as_json: output.AsJson = False,
    *,
    printed: shown.PrintFlags,
    how: reading.PortfolioFlags,
) -> None:
    """Run several banks under several scenarios, and set their losses against their capital."""
    from tailwatch.models.factor.spec import FactorModel
    from tailwatch.reports.exercise.view import ExerciseView

    sources = [
        *(("Portfolio", each) for each in files),
        ("Capital", banks_file),
        ("Model", model_file),
        *(("Scenario", each) for each in scenario_files or []),
        ("Settings", spec_file),
        *how.files.items(),
        ("Previous exercise", previous_file),
    ]
    shown.check_files(out or [], [path for _, path in sources])
    asked = printed.asked()
    previous = exercise_files.load_previous(previous_file) if previous_file else None

    started = time.perf_counter()
    inputs = load_inputs(
        files,
        banks_file=banks_file,
        banks_settings=banks_settings,
        model_file=model_file,
        scenario_files=scenario_files or [],
        baseline=baseline,
        spec_file=spec_file,
        flags=running.given(levels, horizon=horizon, draws=draws, precision=precision, seed=seed),
        how=how,
        as_of=as_of,
        amounts=amounts,
    )
    provenance = exercise_files.provenance(sources)
    if isinstance(inputs.model, FactorModel):
        provenance["Model"] = inputs.model.describe()
    ran = run(inputs, threads, time.perf_counter() - started)
    view = ExerciseView(
        name,
        ran.result,
        ran.tables.__getitem__,
        inputs=provenance,
        previous=previous,
        generated=generated,
    )
    shown.write(view, inputs, asked, out or [])
    shown.show(view, asked, as_json=as_json)


def load_inputs(
    files: Sequence[Path],
    *,
    how: reading.PortfolioFlags,
    banks_file: Path | None,
    banks_settings: list[str] | None,
    as_of: datetime | None,
    amounts: str,
    model_file: Path | None,
    spec_file: Path | None,
    flags: dict[str, Any],
    scenario_files: Sequence[Path] = (),
    baseline: bool = False,
) -> "ExerciseInputs":
    """`flags` win over the spec's file. With no scenario at all, the baseline is run."""
    from tailwatch.analysis.exercise.inputs import ExerciseInputs, Tape
    from tailwatch.analysis.exercise.spec import ExerciseSpec
    from tailwatch.models.factor.spec import FactorModel
    from tailwatch.models.registry import read_model
    from tailwatch.scenarios import Scenario

    spec = parse(ExerciseSpec, reading.gather_options(spec_file) | flags)
    model = read_model(model_file) if model_file else FactorModel()
    scenarios = [Scenario()] if baseline or not scenario_files else []
    scenarios += [load_scenario(each) for each in scenario_files]
    if as_of and not banks_file:
        raise InputError("--as-of chooses among the dates of --banks, which is not given")
    if banks_settings and not banks_file:
        raise InputError("--banks-set says how to read --banks, which is not given")
    day, options = as_of and as_of.date(), reading.gather_options(settings=banks_settings)
    banks = exercise_files.load_banks(banks_file, day, options) if banks_file else []
    currency, unit = exercise_files.currency_and_unit(amounts)
    stems = [each.stem for each in files]
    if twice := next((each for each in stems if stems.count(each) > 1), None):
        raise InputError(f'several portfolios are called "{twice}"; give each file its own name')
    tapes = [Tape(e.stem, reading.load_portfolio(e, how), None, currency, unit) for e in files]
    return ExerciseInputs(tapes, model, scenarios, banks, spec)


def run(inputs: "ExerciseInputs", threads: int | None, read_seconds: float) -> "ExerciseOutput":
    from tailwatch.analysis.exercise.run import run_exercise

    with (
        output.progress_bar("Simulating") as progress,
        output.answered("In --spec, or for a path in its scenario"),
    ):
        return run_exercise(inputs, threads=threads, progress=progress, read_seconds=read_seconds)
