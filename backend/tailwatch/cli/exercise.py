"""`tailwatch exercise`: every bank under every scenario, with no server."""

import time
from collections.abc import Callable, Sequence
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
    from tailwatch.portfolio import Portfolio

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
ScenarioFiles = Annotated[
    list[Path] | None,
    typer.Option("--scenario", metavar="FILE", help="JSON or a table of paths. Repeatable."),
]
Baseline = Annotated[bool, typer.Option("--baseline", help="Put the model's own forecast first.")]


def exercise(
    files: PortfolioFiles,
    banks_file: BanksFile = None,
    banks_settings: BanksSettings = None,
    as_of: AsOf = None,
    model_file: ModelFile = None,
    baseline: Baseline = False,
    scenario_files: ScenarioFiles = None,
    spec_file: running.SpecFile = None,
    previous_file: Annotated[
        Path | None,
        typer.Option("--previous", metavar="FILE", help="The last exercise's .json or bundle."),
    ] = None,
    name: Annotated[str, typer.Option(help="The report's title.")] = "Credit risk exercise",
    amounts: Annotated[
        str, typer.Option(metavar="TEXT", help='The portfolios\' unit, such as "EUR million".')
    ] = "",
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
    part: shown.Part = None,
    bank: shown.Bank = None,
    under: shown.Under = None,
    by: shown.By = None,
    sector: shown.Sector = None,
    sort: shown.Sort = None,
    limit: shown.Limit = None,
    offset: shown.Offset = None,
    options_file: reading.OptionsFile = None,
    settings: reading.Settings = None,
    sheet: reading.Sheet = None,
    columns: reading.Columns = None,
    rating_scale: reading.RatingScaleFile = None,
    sector_map: reading.SectorMapFile = None,
    skip_bad_rows: reading.SkipBadRows = False,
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
        ("Reading options", options_file),
        ("Rating scale", rating_scale),
        ("Sector map", sector_map),
        ("Previous exercise", previous_file),
    ]
    shown.check_files(out or [], [path for _, path in sources])
    asked = shown.Asked.of(part, bank, under, by, sector, sort, limit, offset)
    previous = exercise_files.load_previous(previous_file) if previous_file else None

    def read(file: Path) -> "Portfolio":
        return reading.load_portfolio(
            file,
            reading.gather_options(options_file, settings, sheet, columns),
            rating_scale=rating_scale,
            sector_map=sector_map,
            skip_bad_rows=skip_bad_rows,
            report=None,
        )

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
        read=read,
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
    banks_file: Path | None = None,
    banks_settings: list[str] | None = None,
    model_file: Path | None = None,
    scenario_files: Sequence[Path] = (),
    baseline: bool = False,
    spec_file: Path | None = None,
    flags: dict[str, Any] | None = None,
    read: Callable[[Path], "Portfolio"] | None = None,
    as_of: datetime | None = None,
    amounts: str = "",
) -> "ExerciseInputs":
    """`flags` win over the spec's file. With no scenario at all, the baseline is run."""
    from tailwatch.analysis.exercise.inputs import ExerciseInputs, Tape
    from tailwatch.analysis.exercise.spec import ExerciseSpec
    from tailwatch.models.factor.spec import FactorModel
    from tailwatch.models.registry import read_model
    from tailwatch.scenarios import Scenario

    spec = parse(ExerciseSpec, reading.gather_options(spec_file, None, None) | (flags or {}))
    model = read_model(model_file) if model_file else FactorModel()
    scenarios = [Scenario()] if baseline or not scenario_files else []
    scenarios += [load_scenario(each) for each in scenario_files]
    if as_of and not banks_file:
        raise InputError("--as-of chooses among the dates of --banks, which is not given")
    if banks_settings and not banks_file:
        raise InputError("--banks-set says how to read --banks, which is not given")
    day, options = (
        as_of.date() if as_of else None,
        reading.gather_options(None, banks_settings, None),
    )
    banks = exercise_files.load_banks(banks_file, day, options) if banks_file else []
    currency, unit = exercise_files.currency_and_unit(amounts)
    stems = [each.stem for each in files]
    if twice := next((each for each in stems if stems.count(each) > 1), None):
        raise InputError(f'several portfolios are called "{twice}"; give each file its own name')
    tapes = [Tape(e.stem, (read or _read_plainly)(e), None, currency, unit) for e in files]
    return ExerciseInputs(tapes, model, scenarios, banks, spec)


def run(inputs: "ExerciseInputs", threads: int | None, read_seconds: float) -> "ExerciseOutput":
    from tailwatch.analysis.exercise.run import run_exercise

    with (
        output.progress_bar("Simulating") as progress,
        output.answered("In --spec, or for a path in its scenario"),
    ):
        return run_exercise(inputs, threads=threads, progress=progress, read_seconds=read_seconds)


def _read_plainly(file: Path) -> "Portfolio":
    return reading.load_portfolio(
        file, {}, rating_scale=None, sector_map=None, skip_bad_rows=False, report=None
    )
