"""The forecast input: y = ln((1 - z) / z) of a sector's rate z, on its past and indicators."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import special

from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError, Problem
from tailwatch.models.hazard.macro import lagged
from tailwatch.models.hazard.results import Estimate, ForecastEquation
from tailwatch.models.hazard.spec import FORECAST, ForecastInput
from tailwatch.models.timeseries.regression import regress
from tailwatch.models.timeseries.sample import in_words
from tailwatch.series import Series, format_period, scale_of
from tailwatch.series.periods import Ordinals
from tailwatch.series.units import WHOLE, RateScale

SPARE_PERIODS = 5
"""Beyond one for each coefficient, before an equation may forecast."""


def rate_scale(spec: ForecastInput, rate: Series | None) -> RateScale:
    stated = scale_of(rate.unit) if rate is not None else None
    if scale := spec.rate_in or stated:
        return scale
    cause = f'Say whether "{spec.rate.name}" is in per cent or a fraction.'
    raise InputError(Problem(cause=cause, option="forecast.rate_in", choices=tuple(WHOLE)))


def survival_odds(rate: Series, scale: RateScale, periods: Ordinals) -> Floats:
    """y in these periods, with NaN where the rate is not known."""
    values = rate.at(periods) / WHOLE[scale]
    if (bad := (values <= 0) | (values >= 1)).any():
        raise InputError(
            f'"{rate.name}" is not strictly between 0 and {WHOLE[scale]:g} in '
            f"{in_words(rate.frequency, periods[bad])}, so it has no log odds. "
            "Give it a limit step."
        )
    return np.asarray(-special.logit(values))


def _regressors(
    spec: ForecastInput, scale: RateScale, series: Mapping[str, Series], periods: Ordinals
) -> Floats:
    rate = series[spec.rate.name]
    own = [survival_odds(rate, scale, periods - lag - 1) for lag in range(spec.own_lags)]
    return np.column_stack([np.ones(len(periods)), *own, lagged(spec.indicators, series, periods)])


def fit_forecast(
    spec: ForecastInput, series: Mapping[str, Series], periods: Ordinals
) -> tuple[ForecastEquation, Floats]:
    """The equation up to the last of the periods, and each one's forecast rate or NaN."""
    rate = series[spec.rate.name]
    scale, past = rate_scale(spec, rate), rate.ordinals[rate.ordinals <= periods.max()]
    y, design = survival_odds(rate, scale, past), _regressors(spec, scale, series, past)
    usable = ~np.isnan(y + design.sum(axis=1))
    y, design, past = y[usable], design[usable], past[usable]
    whole = regress(y, design, spec.terms, spec.rate.name)
    inputs, predicted = _regressors(spec, scale, series, periods), np.full(len(periods), np.nan)
    for at, known in enumerate(np.searchsorted(past, periods)):
        if spec.fitted_on == "whole-sample":
            predicted[at] = inputs[at] @ whole.estimates
        elif known >= len(spec.terms) + SPARE_PERIODS:
            earlier = regress(y[:known], design[:known], spec.terms, spec.rate.name)
            predicted[at] = inputs[at] @ earlier.estimates
    rates = special.expit(-predicted)
    found = zip(spec.terms, whole.coefficients(FORECAST).values(), strict=True)
    equation = ForecastEquation(
        rate_in=scale,
        coefficients={term: Estimate(**each.model_dump()) for term, each in found},
        sigma=np.sqrt(whole.variance),
        covariance=(whole.variance * whole.projector @ whole.projector.T).tolist(),
        degrees_of_freedom=whole.spare,
        forecasts={
            format_period(rate.frequency, period): value
            for period, value in zip(periods, rates, strict=True)
            if not np.isnan(value)
        },
    )
    return equation, rates


@dataclass(frozen=True, eq=False)
class ForecastPath:
    """The forecast in the coming periods, and the law of its error."""

    centre: Floats
    """(periods,): y with no error."""
    loadings: Floats
    """(periods, periods): y = centre + errors @ loadings, for standard normal errors."""

    def rates(self, errors: Floats | None = None) -> Floats:
        """(..., periods): the rate as a fraction, with these standard normal errors or none."""
        moved = self.centre if errors is None else self.centre + errors @ self.loadings
        return np.asarray(special.expit(-moved))


def forecast_path(
    spec: ForecastInput, equation: ForecastEquation, series: Mapping[str, Series], periods: Ordinals
) -> ForecastPath:
    """From the first of the consecutive periods on, the rate's lags are its own forecasts."""
    lags, steps = spec.own_lags, len(periods)
    alpha = np.array([equation.coefficients[term].estimate for term in spec.terms])
    own = alpha[lags:0:-1]
    before = survival_odds(
        series[spec.rate.name], equation.rate_in, periods[0] + np.arange(-lags, 0)
    )
    y = np.concatenate(
        [before, alpha[0] + lagged(spec.indicators, series, periods) @ alpha[1 + lags :]]
    )
    loadings = np.hstack([np.zeros((steps, lags)), equation.sigma * np.eye(steps)])
    for step in range(steps):
        y[lags + step] += y[step : step + lags] @ own
        loadings[:, lags + step] += loadings[:, step : step + lags] @ own
    return ForecastPath(y[lags:], loadings[:, lags:])
