"""A stress test of a credit-cycle model, whose default measure moves every row's own PD."""

from collections.abc import Mapping, Sequence

import numpy as np

from tailwatch.analysis.stress.case import Plan
from tailwatch.analysis.stress.spec import StressSpec
from tailwatch.engine.arrays import Floats
from tailwatch.engine.book import Book, Obligors
from tailwatch.engine.links import Link
from tailwatch.engine.severity import Severity
from tailwatch.errors import InputError
from tailwatch.models.binding import Binding, codes, ledger
from tailwatch.models.sector_macro import own_pd
from tailwatch.models.var.dynamics import macro_law
from tailwatch.models.var.uncertain import UncertainVar
from tailwatch.models.vecm import VecmModel
from tailwatch.models.vecm.measure import read_measure
from tailwatch.models.vecm.spec import MeasureSpec, VecmSpec
from tailwatch.models.vecm.uncertain import VecmErrors
from tailwatch.models.vecm.world import CycleWorld, change_by_equation
from tailwatch.portfolio import Portfolio
from tailwatch.scenarios import Resolution, Scenario, common_start, scenario_laws
from tailwatch.scenarios.law import natural_horizon
from tailwatch.scenarios.resolution import resolution_of
from tailwatch.series import parse_period
from tailwatch.spec import parse, suggest

MOST_SECTORS = 50
"""They all move alike, and are kept apart only for their LGDs and their shares of the loss."""


class CyclePlan(Plan):
    def __init__(
        self,
        portfolio: Portfolio,
        model: VecmModel,
        scenarios: Sequence[Scenario],
        spec: StressSpec,
    ) -> None:
        if "pd" not in portfolio.table.columns:
            raise InputError(
                "A credit-cycle model moves each row's own PD, and the portfolio has none."
            )
        model = _with_measure(model, spec.measure) if spec.measure else model
        self._model, self._scenarios, self._spec, self._system = model, scenarios, spec, model.macro
        name = model.spec.measure_name
        self._measure = measure = read_measure(model.spec, model.history()[name])
        start = spec.start or common_start(model, scenarios)
        horizon = spec.horizon or natural_horizon(model, scenarios, start)
        self._laws = scenario_laws(model, scenarios, horizon, start=start)
        first = parse_period(model.frequency, start)
        # From the baseline, so that no scenario moves the point that it is measured from.
        self._opening = macro_law(self._system, first, 1).centre(name, np.array([first - 1]))

        self._ledger = ledger(portfolio).granular() if spec.granular else ledger(portfolio)
        self._ledger.check_balance(spec.balance)
        self.segments, segment = codes(portfolio, "sector")
        if len(self.segments) > MOST_SECTORS:
            self.segments, segment = ["All sectors"], np.zeros_like(segment)
        self._segment = segment[self._ledger.first_row]
        self._pd = portfolio.table["pd"].to_numpy()[self._ledger.first_row]

        self.frequency, self.periods = model.frequency, self._laws[0].periods
        self.start, self.start_from = self.periods[0], "own-pd"
        self.notices = [
            f'Each row starts from its own PD, and its log odds move as much as those of "{name}" '
            f"do from {measure.rate(self._opening)[0]:.3g}% just before {self.start}. "
            + measure.describe()
        ]
        self.warnings = [
            f'The only shared risk here is the path of "{name}". Sectors have no shocks of their '
            "own, and actual defaults swing more than a smooth or expected rate does, so the tail "
            "can be well below that of a factor or sector model."
        ]
        self.is_linear_in_lgd = not spec.random_lgd
        self.predicted = ["the credit-cycle model"]
        self.estimated = "the credit-cycle model's coefficients and residual deviations"

    def bind(
        self, number: int, lgd: float | None, *, prediction: bool, estimation: bool
    ) -> Binding:
        law, entries, spec = self._laws[number].macro, self._ledger, self._spec
        parts = (self._measure, law, self._opening, len(self.segments))
        world = CycleWorld(*parts, prediction=prediction)
        # Own PDs stay centred at the estimates.
        alike = np.zeros_like(self._segment)
        intercept = own_pd.intercepts(self._pd, alike, world.linear, self.frequency.per_year)
        if estimation:
            uncertain = UncertainVar(self._system, law, VecmErrors(self._model))
            world = CycleWorld(*parts, prediction=prediction, uncertain=uncertain)
        chosen = self._by_sector(spec.lgd)
        chosen |= self._by_sector(self._scenarios[number].lgd if lgd is None else lgd)
        book = Book(
            Obligors(Link.LOGIT, intercept, np.ones(len(intercept)), self._segment, entries.count),
            entries.with_lgd(self._segment, [chosen.get(name) for name in self.segments]),
            max(len(entries.bank_names), 1),
            constant_balance=spec.balance == "constant",
        )
        random, origin = spec.random_lgd, -world.centring[:, None]
        severity = Severity(random.sensitivity, random.volatility, origin) if random else None
        return Binding(book, world, entries, severity=severity)

    def _by_sector(self, lgd: float | Mapping[str, float] | None) -> dict[str, float]:
        if not isinstance(lgd, Mapping):
            return {} if lgd is None else dict.fromkeys(self.segments, lgd)
        for name in lgd:
            if name not in self.segments:
                hint = suggest(name, self.segments)
                raise InputError(f'lgd: the run has no sector "{name}"; {hint}')
        return dict(lgd)

    def paths(self, number: int) -> Resolution:
        return resolution_of(self._model, self._scenarios[number].name, self._laws[number])

    def change_by_variable(self, number: int) -> Mapping[str, Floats]:
        laws = (self._laws[number].macro, self._laws[0].macro)
        change = change_by_equation(self._system, self._measure, *laws)
        return {name: each[:, None] for name, each in change.items()}


def _with_measure(model: VecmModel, asked: MeasureSpec) -> VecmModel:
    """No estimate depends on it. What the model says of one variable does not hold for another."""
    is_same = asked.variable in (None, model.spec.measure_name)
    measure = (dict(model.spec.measure) if is_same else {}) | asked.model_dump(exclude_none=True)
    spec = parse(VecmSpec, model.spec.model_dump() | {"measure": measure})
    return model.model_copy(update={"spec": spec})
