"""`tailwatch reverse`: the most likely path to a loss, with no server."""

from pathlib import Path
from typing import Annotated

import typer

from tailwatch.cli import exercise, exercise_files, output, reading, running
from tailwatch.errors import InputError
from tailwatch.spec import parse


def reverse(
    files: exercise.PortfolioFiles,
    bank: Annotated[
        str | None, typer.Option(help="Whose loss. By default all the banks' together.")
    ] = None,
    loss: Annotated[float | None, typer.Option(help="The expected loss over the horizon.")] = None,
    to_hurdle: Annotated[
        bool, typer.Option("--to-hurdle", help="In place of --loss: what uses up the headroom.")
    ] = False,
    banks_file: exercise.BanksFile = None,
    banks_settings: exercise.BanksSettings = None,
    as_of: exercise.AsOf = None,
    model_file: exercise.ModelFile = None,
    spec_file: running.SpecFile = None,
    start: Annotated[
        str | None, typer.Option(help="The first period. By default the one after the history.")
    ] = None,
    horizon: Annotated[
        int | None, typer.Option(help="A fitted model's periods. By default a year.")
    ] = None,
    amounts: exercise.Amounts = "",
    save_scenario: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the path as a scenario, in JSON.")
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="A .json or .xlsx file.")] = None,
    as_json: output.AsJson = False,
    seed: running.Seed = None,
    threads: running.Threads = None,
    *,
    how: reading.PortfolioFlags,
) -> None:
    """Find the most likely macro path that costs a bank an amount, or takes it to its hurdle."""
    from tailwatch.analysis.exercise.reverse.results import ReverseSpec
    from tailwatch.analysis.exercise.reverse.run import reverse_stress
    from tailwatch.cli import reports
    from tailwatch.reports.exercise.reverse import reverse_facts, reverse_report

    if to_hurdle == (loss is not None):
        raise InputError("give --loss or --to-hurdle, but not both")
    target = "hurdle" if to_hurdle else "loss"
    asked = parse(ReverseSpec, {"bank": bank, "target": target, "amount": loss})
    named = [
        *(("Portfolio", each) for each in files),
        ("Capital", banks_file),
        ("Model", model_file),
        ("Settings", spec_file),
        *how.files.items(),
    ]
    sources = [path for _, path in named]
    output.spare(out, save_scenario, *sources)
    output.spare(save_scenario, *sources)
    for path, endings in (out, ("xlsx", "json")), (save_scenario, ("json",)):
        if path:
            output.extension(path, *endings)

    inputs = exercise.load_inputs(
        files,
        banks_file=banks_file,
        banks_settings=banks_settings,
        model_file=model_file,
        spec_file=spec_file,
        flags=running.given(None, start=start, horizon=horizon, seed=seed),
        how=how,
        as_of=as_of,
        amounts=amounts,
    )
    if save_scenario and inputs.model.kind == "factor":
        raise InputError("--save-scenario: a factor model has no economy, and so no scenario")
    with output.progress_bar("Searching") as progress, output.answered("In --spec"):
        result = reverse_stress(inputs, asked, threads=threads, progress=progress)
    if not as_json:
        output.print_line(result.answer)
    facts = reverse_facts(result) | exercise_files.provenance(named)
    reports.deliver(reverse_report(result), result, facts, out=out, as_json=as_json)
    if save_scenario:
        if not (result.path and result.path.scenario):
            raise InputError("there is no path, so it was not written", file=str(save_scenario))
        output.save(save_scenario, result.path.scenario.model_dump_json(indent=1).encode())
        span = f"--horizon {len(result.periods)}, and the start {result.periods[0]} in --spec"
        output.tell("Notice", [f"To get the loss back, run {save_scenario.name} with {span}."])
