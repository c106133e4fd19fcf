"""A portfolio, a fitted model and scenarios in, the compared loss distributions out."""

import hashlib
import time
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from pydantic import BaseModel

from tailwatch.analysis.bank_tails import draw_for_banks
from tailwatch.analysis.drawing import Outcome, thread_count
from tailwatch.analysis.results import Timing
from tailwatch.analysis.stress.case import Case
from tailwatch.analysis.stress.cases import Cases
from tailwatch.analysis.stress.explanation import Groups
from tailwatch.analysis.stress.figures import by_period, by_sector, figure, tail_difference
from tailwatch.analysis.stress.results import (
    ModelReference,
    ScenarioDifference,
    ScenarioResult,
    StressFigures,
    StressResult,
)
from tailwatch.analysis.stress.spec import StressSpec
from tailwatch.analysis.stress.sweep import Sweep, runs_needed, sweep
from tailwatch.analysis.stress.uncertainty import Study
from tailwatch.engine import run
from tailwatch.engine.simulator import Ensemble, Simulator, load_kernel
from tailwatch.errors import InputError, require_read
from tailwatch.models.fitting import FittedModel
from tailwatch.portfolio import NO_PDS, Portfolio
from tailwatch.scenarios import Scenario
from tailwatch.spec import parse
from tailwatch.version import __version__

SHARE_BEFORE_STUDY = 0.2
"""Of the progress bar."""


def stress_test(
    portfolio: Portfolio,
    model: FittedModel,
    scenarios: Sequence[Scenario | Mapping[str, Any]],
    /,
    *,
    threads: int | None = None,
    progress: Callable[[float], None] | None = None,
    **settings: Any,
) -> StressResult:
    """Run the portfolio under each scenario. Differences are from the first.

    The settings are those of the command line and REST, such as `horizon`, `levels` and `lgd`.
    """
    require_read(portfolio, Portfolio, "portfolio")
    require_read(model, BaseModel, "model")
    if isinstance(scenarios, Scenario | Mapping):
        raise InputError("the scenarios must be a list, even if there is only one")
    for each in scenarios:
        require_read(each, (Scenario, Mapping), "scenario")
    parsed, spec = [parse(Scenario, each) for each in scenarios], parse(StressSpec, settings)
    return run_stress_test(portfolio, model, parsed, spec, threads=threads, progress=progress)


def run_stress_test(
    portfolio: Portfolio,
    model: FittedModel,
    scenarios: Sequence[Scenario],
    spec: StressSpec,
    *,
    threads: int | None = None,
    progress: run.Progress | None = None,
    read_seconds: float = 0.0,
) -> StressResult:
    threads, progress = thread_count(threads), progress or (lambda _: None)
    load_kernel()
    started, level = time.perf_counter(), max(spec.levels)
    with run.one_blas_thread():
        cases = Cases(portfolio, model, scenarios, spec)
        study = Study(cases, spec.uncertainty) if spec.uncertainty else None
        of_study = run.part_of(progress, SHARE_BEFORE_STUDY, 1)
        progress = run.part_of(progress, 0, SHARE_BEFORE_STUDY if study else 1)
        bindings, share = [case.binding for case in cases.all], 1 / (1 + len(runs_needed(cases)))
        members = [
            Simulator(each.book, each.world, level, severity=each.severity, by_segment=True)
            for each in bindings
        ]
        drawn = draw_for_banks(Ensemble(*members), spec, threads, run.part_of(progress, 0, share))
        draws = len(drawn[0].weight)
        swept = sweep(cases, draws, threads, run.part_of(progress, share, 1))
        outcomes = [Outcome(*each, spec) for each in zip(bindings, members, drawn, strict=True)]
        groups = Groups(bindings[0].book)
        results = [_result(cases, outcomes, number, groups, swept) for number in range(len(drawn))]
        uncertainty = study.run(threads, of_study) if study else None

    notices = _in_all([each.notices for each in results])
    warnings = _in_all([each.warnings for each in results])
    return StressResult(
        program_version=__version__,
        model=ModelReference(
            kind=model.kind, sha256=hashlib.sha256(model.model_dump_json().encode()).hexdigest()
        ),
        spec=cases.spec,
        draws=draws,
        seed=spec.seed,
        notices=[*(each for each in portfolio.notices if each != NO_PDS), *cases.notices, *notices],
        warnings=[*cases.plan.warnings, *warnings, *(uncertainty.warnings if uncertainty else ())],
        frequency=cases.plan.frequency,
        uncertainty=uncertainty,
        scenarios=[_without(each, notices, warnings) for each in results],
        timing=Timing(read=read_seconds, simulate=time.perf_counter() - started),
    )


def _result(
    cases: Cases, outcomes: list[Outcome], number: int, groups: Groups, swept: Sweep
) -> ScenarioResult:
    case, outcome, levels = cases.all[number], outcomes[number], cases.spec.levels
    sectors = by_sector(outcome, cases.plan.segments)
    differences = _differences(case, outcome, outcomes[0], groups, levels) if number else None
    columns = [
        StressFigures(
            **dict(figures),
            periods=by_period(outcome, column, cases.plan.periods, max(levels)),
            sectors=sectors[column],
            difference=differences[column] if differences else None,
            lgd_sweep=swept.get((number, column), []),
        )
        for column, figures in enumerate(outcome.figures)
    ]
    cautions = case.paths.warnings if case.paths else ()
    narrower = _narrower(case, differences[0], cases.all[0].name) if differences else []
    return ScenarioResult(
        **dict(columns[0]),
        scenario=case.name,
        banks=case.binding.by_bank(columns),
        precision=outcome.precision,
        paths=case.paths,
        notices=list(case.paths.notices if case.paths else ()),
        warnings=[*(each.message for each in cautions), *outcome.warnings, *narrower],
    )


def _differences(
    case: Case, outcome: Outcome, base: Outcome, groups: Groups, levels: Sequence[float]
) -> list[ScenarioDifference]:
    pairs = list(zip(outcome.losses, base.losses, strict=True))
    means = [own.mean.minus(other.mean) for own, other in pairs]
    totals = [mean.value for mean in means]
    explanations = groups.explain(base.binding, case.binding, case.change_by_variable, totals)
    return [
        ScenarioDifference(
            expected_loss=figure(mean),
            levels=[tail_difference(*pair, level) for level in levels],
            explanation=explanation,
        )
        for pair, mean, explanation in zip(pairs, means, explanations, strict=True)
    ]


def _narrower(case: Case, change: ScenarioDifference, base: str) -> list[str]:
    """A worse scenario with a lower VaR would otherwise read as relief."""
    mean, var = change.expected_loss, max(change.levels, key=lambda each: each.level).var
    fixes = case.paths and any(any(each.fixed) for each in case.paths.variables.values())
    if not (fixes and mean.value > 2 * mean.se and var.value < -2 * var.se):
        return []
    return [
        f"Expected loss is above that of {base}, but VaR is below. A fixed path is taken as "
        "certain, which removes the worse economies that make up the other's tail."
    ]


def _in_all(lists: list[list[str]]) -> list[str]:
    return [message for message in lists[0] if all(message in each for each in lists)]


def _without(result: ScenarioResult, notices: list[str], warnings: list[str]) -> ScenarioResult:
    own = {
        "notices": [each for each in result.notices if each not in notices],
        "warnings": [each for each in result.warnings if each not in warnings],
    }
    return result.model_copy(update=own)
