"""A stress test of a hazard model."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from tailwatch.analysis.stress.case import Plan
from tailwatch.analysis.stress.spec import StressSpec
from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError, Problem
from tailwatch.models.binding import Binding
from tailwatch.models.hazard import HazardModel, ScoreSpec
from tailwatch.models.hazard.binding import HazardBook
from tailwatch.models.hazard.economy import USUAL_LAGS, HazardEconomy, drivers
from tailwatch.models.hazard.parameters import weak_variances
from tailwatch.models.hazard.scoring import coming_periods
from tailwatch.models.hazard.shared_terms import Outlook, SharedTerms
from tailwatch.models.timeseries.sample import in_words
from tailwatch.models.var.dynamics import macro_law
from tailwatch.portfolio import Portfolio
from tailwatch.scenarios import Resolution, Scenario, ScenarioLaw, common_start, scenario_laws
from tailwatch.scenarios.given import given_series
from tailwatch.scenarios.law import natural_horizon
from tailwatch.scenarios.resolution import resolution_of


class HazardPlan(Plan):
    def __init__(
        self,
        portfolio: Portfolio,
        model: HazardModel,
        scenarios: Sequence[Scenario],
        spec: StressSpec,
    ) -> None:
        self._model, self._scenarios, start, horizon = model, scenarios, spec.start, spec.horizon
        self._economy, self._laws = None, list[ScenarioLaw]()
        if drivers(model) and model.sources:
            self._economy = economy = HazardEconomy.of(model, spec.economy_lags)
            start = start or common_start(economy, scenarios)
            horizon = horizon or natural_horizon(economy, scenarios, start)
            self._laws = scenario_laws(economy, scenarios, horizon, start=start)
        self.predicted = ["the macro VAR"] * bool(self._economy)
        self.predicted += ["the forecast input"] * bool(model.forecast)
        self._refuse_idle_settings(spec)

        when = ScoreSpec(
            start=start, periods=horizon, frequency=spec.frequency, columns=spec.columns
        )
        table = portfolio.table.select() if spec.start_from == "own-pd" else portfolio.table
        timeline, periods, _ = coming_periods(model, table, when)
        self.frequency = timeline.length("to simulate")
        self.periods = [timeline.label(each) for each in periods]
        self.start = self.periods[0] if start or model.diagnostics else None
        self._lay_outlooks(np.array(periods))
        self._book = book = HazardBook(model, portfolio, spec, when, self.frequency)
        self.start_from, self.segments, self.notices = book.start_from, book.sectors, book.notices
        self.warnings = [each.message for each in book.warnings]
        if spec.estimation_risk or spec.uncertainty:
            self.warnings += weak_variances(model, book.sectors)
        self.is_linear_in_lgd = not spec.random_lgd
        self.estimated = " and ".join(
            ["the hazard model's parameters", *(f"those of {each}" for each in self.predicted)]
        )
        self._tell(spec, periods[0])

    def _refuse_idle_settings(self, spec: StressSpec) -> None:
        if spec.economy_lags != USUAL_LAGS and not self._economy:
            cause = "economy_lags: the model keeps no macro variables to fit a VAR to."
            raise InputError(Problem(cause=cause, option="economy_lags"))
        if not spec.prediction_risk and not self.predicted:
            cause = "prediction_risk: the model rests on no forecast, so there is none to turn off."
            raise InputError(Problem(cause=cause, option="prediction_risk"))

    def _lay_outlooks(self, ordinals: np.ndarray) -> None:
        model = self._model
        own = Outlook(ordinals, {name: each.to_series() for name, each in model.data.items()})
        if self._economy:
            var = self._economy.macro
            self._outlooks = [replace(own, var=var, law=each.macro) for each in self._laws]
            # A scenario that reaches into the gap must not move the point it is measured from.
            baseline = replace(own, var=var, law=macro_law(var, int(ordinals[0]), len(ordinals)))
            self._baselines = [baseline] * len(self._laws)
        elif model.spec.variables and not model.sources:
            self._outlooks = [Outlook(ordinals, given_series(model, e)) for e in self._scenarios]
            self._baselines = self._outlooks
        else:
            for each in self._scenarios:
                if each.path or each.replay or each.worst_moves or each.shocks:
                    raise InputError(
                        f'The model has no macro terms, so "{each.name}" cannot move it. Run the '
                        "baseline, or fit the model with macro terms."
                    )
            self._baselines = self._outlooks = [own] * len(self._scenarios)

    def _tell(self, spec: StressSpec, start: int) -> None:
        model = self._model
        if self._economy and not spec.start:
            self.notices.append(
                f"The run starts in {self.start}, and the portfolio is taken to be of that date. "
                "For another, set start."
            )
        if drivers(model) and not self._economy:
            self.notices.append(
                "A model that was typed in has no macro history, so its variables follow each "
                "scenario's path exactly, with no uncertainty."
            )
        for number in range(len(self._scenarios)):
            forecaster = self._central(number).forecaster
            if forecaster and len(gap := forecaster.ordinals[forecaster.ordinals < start]):
                message = (
                    f"The forecast's rate is not known for {in_words(self.frequency, gap)} before "
                    "the start. Its equation is run through them."
                )
                self.warnings += [message] * (message not in self.warnings)

    def _central(self, number: int) -> SharedTerms:
        return SharedTerms(self._model, self._outlooks[number], prediction=False, estimation=False)

    def bind(
        self, number: int, lgd: float | None, *, prediction: bool, estimation: bool
    ) -> Binding:
        return self._book.under(
            self._outlooks[number],
            self._baselines[number],
            self._scenarios[number].lgd if lgd is None else lgd,
            prediction=prediction,
            estimation=estimation,
        )

    def paths(self, number: int) -> Resolution | None:
        if not self._economy:
            return None
        return resolution_of(self._economy, self._scenarios[number].name, self._laws[number])

    def change_by_variable(self, number: int) -> Mapping[str, Floats]:
        change = self._central(number).change_by_variable(self._central(0))
        return {name: each[:, None] for name, each in change.items()}
