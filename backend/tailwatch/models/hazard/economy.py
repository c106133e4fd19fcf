"""The VAR that carries a hazard model's macro variables into the future."""

from dataclasses import dataclass

import numpy as np

from tailwatch.errors import InputError, Problem
from tailwatch.models.hazard.model import HazardModel
from tailwatch.models.hazard.spec import FORECAST, LaggedVariable
from tailwatch.models.timeseries.results import Caution, Range
from tailwatch.models.timeseries.variables import Variable, quoted
from tailwatch.models.var.dynamics import MacroLaw, first_unknown
from tailwatch.models.var.estimation import fit_under
from tailwatch.models.var.forecasts import beyond
from tailwatch.models.var.model import VarModel
from tailwatch.models.var.spec import VarSpec
from tailwatch.series import Frequency
from tailwatch.spec import parse

USUAL_LAGS = 2


def drivers(model: HazardModel) -> tuple[LaggedVariable, ...]:
    """The variables that a scenario can move. A forecast's rate has its own equation."""
    forecast = model.spec.forecast
    return (*model.spec.macro, *(forecast.indicators if forecast else ()))


@dataclass(frozen=True, eq=False)
class HazardEconomy:
    model: HazardModel
    macro: VarModel

    @classmethod
    def of(cls, model: HazardModel, lags: int = USUAL_LAGS) -> "HazardEconomy":
        if not drivers(model):
            raise InputError("This hazard model has no macro terms, so no scenario can move it.")
        if not model.sources:
            raise InputError(
                "This hazard model was typed in, so it has no macro history from which to fill in "
                "a scenario. A stress test can run it on a path that gives every value it needs."
            )
        variables = {
            each.name: Variable(name=each.name, source=each.source, steps=each.steps)
            for each in drivers(model)
        }
        sources = {name: each.to_series() for name, each in model.sources.items()}
        try:
            spec = parse(VarSpec, {"variables": tuple(variables.values()), "lags": lags})
            return cls(model, fit_under(spec, sources, "macro"))
        except InputError as error:
            cause = f"No VAR could be fitted to the model's macro variables. {error}"
            raise InputError(Problem(cause=cause, option="economy_lags")) from None

    @property
    def frequency(self) -> Frequency:
        return self.macro.frequency

    @property
    def following(self) -> int:
        """The period after both the macro history and the loans'."""
        return max(first_unknown(self.macro), int(self._fitted_periods()[-1]) + 1)

    @property
    def notices(self) -> list[str]:
        var = self.macro
        lags = f"{var.spec.lags} lag" + "s" * (var.spec.lags > 1)
        return [
            f"A hazard model does not forecast its macro variables, so a VAR with {lags} was "
            f"fitted to {quoted(var.spec.names)}, from {var.periods[0]} to {var.periods[-1]}. It "
            "gives the baseline, and whatever a scenario leaves open."
        ]

    def warnings(self, law: MacroLaw) -> list[Caution]:
        """Nobody has seen this VAR's fit, so all its warnings go with each run."""
        found, periods = list(self.macro.warnings), self._fitted_periods()
        in_index = {each.name: each.lags for each in self.model.spec.macro}
        for name, series in law.history.items():
            if name in in_index:
                seen = series.at(np.unique(periods[:, None] - np.array(in_index[name])))
                found += beyond(law, name, Range.of(seen[~np.isnan(seen)]), "the hazard model")
            else:
                found += beyond(law, name, self.macro.fitted_range(name), "the VAR")
        return found

    def raises_pds(self, name: str) -> set[bool]:
        """For each way by which the variable reaches the PDs, whether a rise raises them."""
        model, spec = self.model, self.model.spec
        totals = [model.estimates(each.terms).sum() for each in spec.macro if each.name == name]
        if spec.forecast and model.forecast:
            # The equation is of the odds of survival, so the rate moves against it.
            weight, equation = -model.coefficients[FORECAST].estimate, model.forecast.coefficients
            totals += [
                weight * sum(equation[term].estimate for term in each.terms)
                for each in spec.forecast.indicators
                if each.name == name
            ]
        return {bool(total > 0) for total in totals}

    def _fitted_periods(self) -> np.ndarray:
        periods = self.model.diagnostics.periods if self.model.diagnostics else self.macro.periods
        return np.array([self.model.timeline.ordinal(each) for each in periods])
