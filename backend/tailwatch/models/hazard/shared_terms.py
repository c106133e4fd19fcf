"""The macro terms and the forecast input, as they are drawn under a scenario."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError, Problem
from tailwatch.models.hazard.economy import drivers
from tailwatch.models.hazard.forecast import survival_odds
from tailwatch.models.hazard.model import HazardModel
from tailwatch.models.hazard.spec import FORECAST, ForecastInput
from tailwatch.models.timeseries.joint_errors import covariance_root
from tailwatch.models.timeseries.sample import in_words
from tailwatch.models.var.dynamics import MOST_PERIODS, MacroLaw
from tailwatch.models.var.model import VarModel
from tailwatch.models.var.uncertain import Paths, UncertainVar
from tailwatch.series import Series, format_period
from tailwatch.series.periods import Ordinals


@dataclass(frozen=True, eq=False)
class Outlook:
    """What is known of the model's variables over a run."""

    ordinals: Ordinals
    series: Mapping[str, Series]
    """The model's own, or for one that was typed in those of a path."""
    var: VarModel | None = None
    law: MacroLaw | None = None

    @property
    def central(self) -> Paths:
        return Paths.of(self.law, self.law.world.centre[None]) if self.law else Paths(self.series)


class Forecaster:
    """The forecast's equation, run on from the last rates known before the first period."""

    def __init__(self, model: HazardModel, spec: ForecastInput, outlook: Outlook) -> None:
        if (equation := model.forecast) is None:
            raise ValueError("the model has no forecast")
        self._spec, self._equation, self._periods = spec, equation, len(outlook.ordinals)
        self._alpha = np.array([equation.coefficients[term].estimate for term in spec.terms])
        rate, start = outlook.series[spec.rate.name], int(outlook.ordinals[0])
        for first in range(start, start - MOST_PERIODS - 1, -1):
            if not np.isnan(rate.at(lags := np.arange(first - spec.own_lags, first))).any():
                break
        else:
            raise InputError(
                f'"{rate.name}" has no rates before {format_period(rate.frequency, start)} for '
                "the forecast to start from."
            )
        self._before = survival_odds(rate, equation.rate_in, lags)
        self.ordinals = np.arange(first, outlook.ordinals[-1] + 1)
        self.parameters = len(self._alpha) + 1

    def odds(self, paths: Paths, errors: Floats, noise: Floats) -> Floats:
        """(draws, periods): y. `errors` has no columns if the equation is taken as it stands."""
        spec, equation, own = self._spec, self._equation, self._spec.own_lags
        alpha, sigma = self._alpha[None], np.full((1, 1), equation.sigma)
        if errors.shape[1]:
            if equation.covariance is None or not equation.degrees_of_freedom:
                raise InputError("Estimation risk needs the covariance of the forecast's equation.")
            alpha = alpha + errors[:, :-1] @ covariance_root(np.array(equation.covariance))
            sigma = sigma * np.abs(1 + errors[:, -1:] / np.sqrt(2 * equation.degrees_of_freedom))
        y = alpha[:, :1] + sigma * noise
        terms = ((each.name, lag) for each in spec.indicators for lag in each.lags)
        for at, (name, lag) in enumerate(terms, start=1 + own):
            y = y + alpha[:, at, None] * paths.at(name, self.ordinals - lag)
        y = np.hstack([np.broadcast_to(self._before, (len(y), own)), y])
        for row in range(own, y.shape[1]):
            for lag in range(1, own + 1):
                y[:, row] += alpha[:, lag] * y[:, row - lag]
        return y[:, -self._periods :]


class SharedTerms:
    """Its errors are the VAR's and then the forecast's, and so is its noise."""

    def __init__(
        self, model: HazardModel, outlook: Outlook, *, prediction: bool, estimation: bool
    ) -> None:
        self._model, self._outlook, self._prediction = model, outlook, prediction
        spec, var, law = model.spec, outlook.var, outlook.law
        self._macro = [(each.name, lag) for each in spec.macro for lag in each.lags]
        self.forecaster = Forecaster(model, spec.forecast, outlook) if spec.forecast else None
        self._var = UncertainVar(var, law) if estimation and var and law else None
        self.is_quick = self._var is None
        self._var_errors = self._var.parameters if self._var else 0
        self._var_noise = law.world.dimension if law else 0
        self.parameters, self.noise = self._var_errors, self._var_noise
        if self.forecaster:
            self.parameters += self.forecaster.parameters * estimation
            self.noise += len(self.forecaster.ordinals)
        self._refuse_gaps()

    def columns(self, errors: Floats, noise: Floats) -> list[Floats]:
        """(draws or 1, periods) for each of the model's period terms."""
        law, paths, noise = self._outlook.law, self._outlook.central, noise * self._prediction
        if self._var:
            paths = self._var.paths(errors[:, : self._var_errors], noise[:, : self._var_noise])
        elif law and self._prediction:
            paths = Paths.of(law, law.world.shift(noise[:, : self._var_noise]))
        found = [paths.at(name, self._outlook.ordinals - lag) for name, lag in self._macro]
        if self.forecaster:
            own = errors[:, self._var_errors :], noise[:, self._var_noise :]
            found.append(special.expit(-self.forecaster.odds(paths, *own)))
        return found

    def opening(self) -> Floats:
        """(terms,): their values in the period before the first."""
        before = replace(self._outlook, ordinals=self._outlook.ordinals[:1] - 1)
        terms = SharedTerms(self._model, before, prediction=False, estimation=False)
        return np.array(terms.columns(np.zeros((1, 0)), np.zeros((1, terms.noise)))).ravel()

    def forecast_convexity(self) -> Floats:
        """(periods,): by how much the noise raises the mean of the forecast's term."""
        if not self.forecaster:
            return np.zeros(len(self._outlook.ordinals))
        steps = np.eye(1 + self.noise, self.noise, k=-1)
        y = special.logit(self.columns(np.zeros((1, self.parameters)), steps)[-1])
        nodes, weights = np.polynomial.hermite_e.hermegauss(32)
        spread = np.linalg.norm(y[1:] - y[0], axis=0)
        mean = weights @ special.expit(y[0] + nodes[:, None] * spread) / weights.sum()
        return np.asarray(
            self._model.coefficients[FORECAST].estimate * (mean - special.expit(y[0]))
        )

    def change_by_variable(self, base: "SharedTerms") -> dict[str, Floats]:
        """(periods,) for each variable. They add up to the change in the central index."""
        model, ordinals = self._model, self._outlook.ordinals
        own, other = self._outlook.central, base._outlook.central
        change = {each.name: np.zeros(len(ordinals)) for each in drivers(model)}
        for (name, lag), beta in zip(
            self._macro, model.estimates(model.spec.period_terms), strict=False
        ):
            change[name] += (
                beta * (own.at(name, ordinals - lag) - other.at(name, ordinals - lag))[0]
            )
        if not (model.spec.forecast and self.forecaster and base.forecaster):
            return change
        before, after = base._central_odds(other), self._central_odds(own)
        moved = np.abs(after - before) > 1e-9
        slope = -special.expit(before) * special.expit(-before)
        np.divide(
            special.expit(-after) - special.expit(-before), after - before, slope, where=moved
        )
        slope *= model.coefficients[FORECAST].estimate
        left = after - before
        for name in {each.name for each in model.spec.forecast.indicators}:
            part = base._central_odds(_with_one_of(other, own, name)) - before
            change[name] += slope * part
            left = left - part
        if np.abs(left).max() > 1e-9:  # Two paths may give the rate itself different pasts.
            rate = model.spec.forecast.rate.name
            change[rate] = change.get(rate, 0.0) + slope * left
        return change

    def _central_odds(self, paths: Paths) -> Floats:
        if self.forecaster is None:
            raise ValueError("the model has no forecast")
        calm = np.zeros((1, len(self.forecaster.ordinals)))
        return np.asarray(self.forecaster.odds(paths, calm[:, :0], calm)[0])

    def _refuse_gaps(self) -> None:
        spec, paths = self._model.spec, self._outlook.central
        needs = [(each, self._outlook.ordinals) for each in spec.macro]
        if spec.forecast and self.forecaster:
            needs += [(each, self.forecaster.ordinals) for each in spec.forecast.indicators]
        for each, periods in needs:
            wanted = np.unique(periods[:, None] - np.array(each.lags))
            if len(absent := wanted[np.isnan(paths.at(each.name, wanted)[0])]):
                where = in_words(paths.history[each.name].frequency, absent)
                cause = f'The model needs "{each.name}" in {where}, where it has no value.'
                raise InputError(Problem(cause=cause, code="missing_macro"))


def _with_one_of(paths: Paths, other: Paths, name: str) -> Paths:
    drawn = paths.drawn
    if drawn is not None and other.drawn is not None:
        drawn = np.where([each == name for each in paths.history], other.drawn, drawn)
    return Paths({**paths.history, name: other.history[name]}, paths.first, drawn)
