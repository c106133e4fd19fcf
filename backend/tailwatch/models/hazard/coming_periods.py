"""The terms that all loans share in the coming periods: macro terms and the forecast."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError, Problem
from tailwatch.models.hazard.forecast import ForecastPath, forecast_path
from tailwatch.models.hazard.macro import check_frequency, lacking, lagged
from tailwatch.models.hazard.model import HazardModel
from tailwatch.models.hazard.spec import LaggedVariable
from tailwatch.models.timeseries.variables import about
from tailwatch.series import Frequency, Series, format_period
from tailwatch.series.periods import Ordinals
from tailwatch.series.units import differ
from tailwatch.spec import suggest


@dataclass(frozen=True, eq=False)
class PeriodTerms:
    names: tuple[str, ...]
    matrix: Floats
    """(periods, names). A forecast is the last column, with no error."""
    shift: Floats
    """(periods,): the matrix times its coefficients."""
    forecast: ForecastPath | None
    notices: tuple[str, ...] = ()


def paths_from_series(model: HazardModel, series: Mapping[str, Series]) -> dict[str, Series]:
    """The variables that these source series bear on, after their steps.

    The sources are laid over the model's own, so they need only hold the new periods.
    """
    sources = {name: each.to_series() for name, each in model.sources.items()}
    for name in {name for each in model.spec.variables for name in each.needs()} & series.keys():
        sources[name] = _laid_over(sources.get(name), series[name])
    paths = {}
    for each in model.spec.variables:
        if series.keys() & each.needs():
            try:
                paths[each.name] = each.build(sources).series
            except InputError as error:
                raise about(error, each.name, "macro") from None
    if series and not paths:
        needs = ", ".join(name for each in model.spec.variables for name in each.needs())
        raise InputError(f"The model uses none of these series. It uses: {needs or 'none'}.")
    return paths


def period_terms(
    model: HazardModel,
    start: str,
    periods: int,
    paths: Mapping[str, Series] | None = None,
    *,
    hold_last: bool = False,
) -> PeriodTerms:
    """`paths` has variables after their steps, and is laid over the model's own history."""
    spec, paths = model.spec, paths or {}
    names = dict.fromkeys(each.name for each in spec.variables)
    for name in paths.keys() - names.keys():
        raise InputError(f'The model has no variable "{name}"; {suggest(name, names)}')
    if not names:
        return PeriodTerms((), np.zeros((periods, 0)), np.zeros(periods), None)
    frequency = model.timeline.calendar("to join macro series")
    ordinals = model.timeline.ordinal(start) + np.arange(periods)
    series, notices = {}, list[str]()
    for name in names:
        series[name] = _history(model, name, paths.get(name), frequency)
    needs = [(each, ordinals) for each in spec.macro]
    if spec.forecast:
        needs += [(each, ordinals) for each in spec.forecast.indicators]
        if lags := tuple(range(1, spec.forecast.own_lags + 1)):
            needs.append((LaggedVariable(name=spec.forecast.rate.name, lags=lags), ordinals[:1]))
    for each, wanted in needs if hold_last else ():
        series[each.name] = _held(series[each.name], wanted - min(each.lags), notices)
    if gaps := [gap for each, wanted in needs for gap in lacking([each], series, wanted)]:
        answer = {} if hold_last else {"option": "macro_beyond_data", "choices": ("hold",)}
        advice = " Give a path for it."
        raise InputError([Problem(cause=e + advice, code="missing_macro", **answer) for e in gaps])
    matrix, path = lagged(spec.macro, series, ordinals), None
    if spec.forecast and model.forecast:
        path = forecast_path(spec.forecast, model.forecast, series, ordinals)
        matrix = np.column_stack([matrix, path.rates()])
    shift = matrix @ model.estimates(spec.period_terms)
    return PeriodTerms(spec.period_terms, matrix, shift, path, tuple(notices))


def _history(model: HazardModel, name: str, path: Series | None, frequency: Frequency) -> Series:
    own = model.data[name].to_series() if name in model.data else None
    if path is not None:
        check_frequency(path, frequency)
        return _laid_over(own, path)
    return Series(name, frequency, np.zeros(0, np.int64), np.zeros(0)) if own is None else own


def _laid_over(old: Series | None, new: Series) -> Series:
    if old is None:
        return new
    if old.frequency != new.frequency or differ(old.unit, new.unit):
        raise InputError(
            f'The model was fitted on "{old.name}" as {old.frequency}, in {old.unit or "no unit"}, '
            f"and this one is {new.frequency}, in {new.unit or 'no unit'}."
        )
    ordinals = np.union1d(old.ordinals, new.ordinals)
    values = np.where(np.isnan(new.at(ordinals)), old.at(ordinals), new.at(ordinals))
    return replace(old, ordinals=ordinals, values=values, file_span=None)


def _held(series: Series, needed: Ordinals, notices: list[str]) -> Series:
    known = series.trimmed()
    if not len(known) or known.ordinals[-1] >= needed[-1]:
        return series
    ordinals = np.arange(known.ordinals[0], needed[-1] + 1)
    notices.append(
        f'"{series.name}" is held at {known.values[-1]:g}, its value in '
        f"{format_period(series.frequency, known.ordinals[-1])}."
    )
    return replace(known, ordinals=ordinals, values=known.at(ordinals.clip(max=known.ordinals[-1])))
