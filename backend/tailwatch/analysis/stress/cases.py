"""Turns a portfolio, a model and scenarios into what the engine runs."""

from collections.abc import Sequence

from tailwatch.analysis.stress.case import Case, Plan
from tailwatch.analysis.stress.cycle_plan import CyclePlan
from tailwatch.analysis.stress.hazard_plan import HazardPlan
from tailwatch.analysis.stress.sector_plan import SectorPlan
from tailwatch.analysis.stress.spec import MOST_SCENARIOS, StressSpec
from tailwatch.errors import InputError, Problem
from tailwatch.models.binding import Binding
from tailwatch.models.hazard import HazardModel
from tailwatch.models.sector_macro import SectorMacroModel
from tailwatch.models.timeseries.variables import refuse_repeats
from tailwatch.models.vecm import VecmModel
from tailwatch.portfolio import Portfolio
from tailwatch.record import Record
from tailwatch.scenarios import Scenario

HAZARD_SETTINGS = ("columns", "age_unit", "frequency", "effects", "economy_lags")


class Cases:
    def __init__(
        self, portfolio: Portfolio, model: Record, scenarios: Sequence[Scenario], spec: StressSpec
    ) -> None:
        self.plan = plan = _plan(portfolio, model, scenarios, spec)
        settled = {"start": plan.start, "horizon": len(plan.periods), "start_from": plan.start_from}
        self.spec = spec.model_copy(update=settled)
        self.notices, self._count = [*plan.notices, *_switches(plan, spec)], len(scenarios)
        self.all = [
            Case(each.name, binding, plan.paths(number), plan.change_by_variable(number))
            for number, (each, binding) in enumerate(zip(scenarios, self.bindings(), strict=True))
        ]

    def bindings(self, lgd: float | None = None) -> list[Binding]:
        """With `lgd`, every row has that one."""
        prediction, estimation = self.spec.prediction_risk, self.spec.estimation_risk
        return [
            self.plan.bind(number, lgd, prediction=prediction, estimation=estimation)
            for number in range(self._count)
        ]


def _plan(
    portfolio: Portfolio, model: Record, scenarios: Sequence[Scenario], spec: StressSpec
) -> Plan:
    if not isinstance(model, SectorMacroModel | HazardModel | VecmModel):
        raise InputError(
            "This kind of model has no default rates for a portfolio to follow. Run a "
            "sector-macro, a hazard or a vecm model."
        )
    _check(scenarios)
    scenarios = [_answered(each, spec) for each in scenarios]
    if isinstance(model, VecmModel):
        _refuse(spec, model.kind, (*HAZARD_SETTINGS, "sectors"), ("own-pd",))
        return CyclePlan(portfolio, model, scenarios, spec)
    if isinstance(model, HazardModel):
        _refuse(spec, model.kind, ("measure",), ("score", "own-pd"))
        return HazardPlan(portfolio, model, scenarios, spec)
    _refuse(spec, model.kind, (*HAZARD_SETTINGS, "measure"), ("own-pd", "sector-rate"))
    return SectorPlan(portfolio, model, scenarios, spec)


def _answered(scenario: Scenario, spec: StressSpec) -> Scenario:
    if not (scenario.path and spec.path):
        return scenario
    answers = {key: getattr(scenario.path, key) or value for key, value in spec.path}
    return scenario.model_copy(update={"path": scenario.path.model_copy(update=answers)})


def _refuse(spec: StressSpec, kind: str, foreign: Sequence[str], starts: tuple[str, ...]) -> None:
    usual = StressSpec()
    problems = [
        Problem(cause=f"{name}: it does not apply to a {kind} model.", option=name)
        for name in foreign
        if getattr(spec, name) != getattr(usual, name)
    ]
    if spec.start_from not in (None, *starts):
        cause = f'start_from: "{spec.start_from}" does not apply to a {kind} model.'
        problems.append(Problem(cause=cause, option="start_from", choices=starts))
    if problems:
        raise InputError(problems)


def _switches(plan: Plan, spec: StressSpec) -> list[str]:
    notices = []
    if spec.granular:
        notices.append(
            "Every row loses its default probability's share, as a sector total does. This leaves "
            "out the borrowers' own luck, and so understates the tail of a book with large names."
        )
    if not spec.prediction_risk:
        notices.append(
            f"Prediction risk is off: the errors of {' and '.join(plan.predicted)} are not drawn, "
            "so the central path is taken as certain and the tail is understated. The sectors' own "
            "shocks are still drawn. Any fans of the paths show the errors all the same."
        )
    if spec.estimation_risk:
        notices.append(
            f"Estimation risk is on: each draw takes {plan.estimated} from the law of their "
            "estimates. Any fans of the paths are at the estimates."
        )
    return notices


def _check(scenarios: Sequence[Scenario]) -> None:
    if not 1 <= len(scenarios) <= MOST_SCENARIOS:
        raise InputError(f"A stress test takes from 1 to {MOST_SCENARIOS} scenarios.")
    try:
        refuse_repeats((each.name for each in scenarios), "Among the scenarios, the name")
    except ValueError as error:
        raise InputError(f"{error}.") from None
