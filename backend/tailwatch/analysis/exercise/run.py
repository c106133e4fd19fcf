"""Portfolios, a model, scenarios and capital in; who is at risk, under what and why, out."""

import hashlib
import time
from dataclasses import dataclass

import polars as pl

from tailwatch.analysis.bank_tails import draw_for_banks
from tailwatch.analysis.drawing import Outcome, thread_count
from tailwatch.analysis.exercise.capital import Capital
from tailwatch.analysis.exercise.inputs import ExerciseInputs
from tailwatch.analysis.exercise.results import BankOutcome, ExerciseResult, ExerciseScenario
from tailwatch.analysis.exercise.setting import Setting
from tailwatch.analysis.exercise.why.explain import explain
from tailwatch.analysis.results import Timing
from tailwatch.analysis.stress.case import Case
from tailwatch.analysis.stress.results import ModelReference
from tailwatch.engine import run
from tailwatch.engine.simulator import Ensemble, Simulator, load_kernel
from tailwatch.version import __version__

SHARE_OF_DRAWING = 0.5
"""Of the progress bar."""


@dataclass(frozen=True, eq=False)
class ExerciseOutput:
    result: ExerciseResult
    tables: dict[str, pl.DataFrame]
    """What is too long for the result, and is read a page at a time by `why.query`."""


def run_exercise(
    inputs: ExerciseInputs,
    *,
    threads: int | None = None,
    progress: run.Progress | None = None,
    read_seconds: float = 0.0,
) -> ExerciseOutput:
    threads, progress = thread_count(threads), progress or (lambda _: None)
    load_kernel()
    started = time.perf_counter()
    with run.one_blas_thread():
        setting = Setting(inputs)
        spec, bindings = setting.spec, [case.binding for case in setting.cases]
        members = [
            Simulator(e.book, e.world, max(spec.levels), severity=e.severity) for e in bindings
        ]
        ensemble = Ensemble(*members)
        drawn = draw_for_banks(ensemble, spec, threads, run.part_of(progress, 0, SHARE_OF_DRAWING))
        outcomes = [Outcome(*each, spec) for each in zip(bindings, members, drawn, strict=True)]
        scenarios = [
            _scenario(setting, *each) for each in zip(setting.cases, outcomes, strict=True)
        ]
        rest = run.part_of(progress, SHARE_OF_DRAWING, 1)
        drivers, tables = explain(setting, ensemble, outcomes, threads, rest)
    notices, warnings = (_common(scenarios, kind) for kind in ("notices", "warnings"))
    model = inputs.model
    result = ExerciseResult(
        program_version=__version__,
        model=ModelReference(
            kind=model.kind, sha256=hashlib.sha256(model.model_dump_json().encode()).hexdigest()
        ),
        spec=spec,
        draws=len(drawn[0].weight),
        seed=spec.seed,
        amount_label=setting.amount_label,
        frequency=setting.frequency,
        periods=list(setting.periods),
        balances=setting.balances,
        assumptions=_assumptions(setting),
        scenarios=[_without(each, notices, warnings) for each in scenarios],
        drivers=drivers,
        notices=[*setting.notices, *notices],
        warnings=[*setting.warnings, *warnings],
        timing=Timing(read=read_seconds, simulate=time.perf_counter() - started),
    )
    return ExerciseOutput(result, tables)


def _scenario(setting: Setting, case: Case, outcome: Outcome) -> ExerciseScenario:
    capital, banks, known = Capital(setting, outcome.draws), {}, bool(setting.balances)
    for name in setting.banks:
        column, balance = setting.column(name), setting.balances.get(name)
        own = capital.of_bank(name, balance, outcome.losses[column]) if balance else None
        banks[name] = BankOutcome(loss=outcome.figures[column], capital=own)
    cautions = case.paths.warnings if case.paths else ()
    return ExerciseScenario(
        scenario=case.name,
        system=outcome.figures[0],
        banks=banks,
        banks_in_breach=capital.banks_in_breach() if known else [],
        any_breach=capital.any_breach() if known else None,
        expected_in_breach=capital.expected_in_breach() if known else None,
        precision=outcome.precision,
        paths=case.paths,
        notices=list(case.paths.notices if case.paths else ()),
        warnings=[*(each.message for each in cautions), *outcome.warnings],
    )


def _assumptions(setting: Setting) -> list[str]:
    loans = {
        "surviving": "No loan is repaid or added, and what defaults is not replaced.",
        "constant": "No loan is repaid or added, and what defaults is replaced.",
    }
    return [
        "Capital falls by the credit losses on these portfolios, when the defaults happen. Other "
        "exposures and other risks are left out, and existing provisions absorb nothing.",
        "Pre-provision income, where it is given, comes in evenly and is the same in every "
        "scenario. There are no taxes, dividends or new shares.",
        "Risk-weighted assets and total assets stay as they are at the start.",
        loans[setting.spec.balance],
        "A bank in breach goes on as before, and causes the others no loss.",
    ]


def _common(scenarios: list[ExerciseScenario], kind: str) -> list[str]:
    lists = [getattr(each, kind) for each in scenarios]
    return [said for said in lists[0] if all(said in each for each in lists)]


def _without(each: ExerciseScenario, notices: list[str], warnings: list[str]) -> ExerciseScenario:
    own = {
        "notices": [said for said in each.notices if said not in notices],
        "warnings": [said for said in each.warnings if said not in warnings],
    }
    return each.model_copy(update=own)
