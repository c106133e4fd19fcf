"""Endogenous, semi-endogenous and conditional forecasts from the end of the data."""

from collections.abc import Callable, Mapping

import numpy as np

from tailwatch.errors import InputError
from tailwatch.models.timeseries.results import Caution, Fan, Quantile, optional
from tailwatch.models.timeseries.sample import in_words
from tailwatch.models.timeseries.variables import quoted
from tailwatch.models.var.dynamics import Fixed, MacroLaw, Mode, first_unknown, macro_law
from tailwatch.models.var.forecasts import variable_fan
from tailwatch.models.vecm.estimation import fit
from tailwatch.models.vecm.evaluation.kinds import macro_variables, rate_of
from tailwatch.models.vecm.evaluation.official import OfficialPaths, official_paths
from tailwatch.models.vecm.evaluation.options import ModelKind, VecmForecastOptions
from tailwatch.models.vecm.measure import Measure, read_measure
from tailwatch.models.vecm.spec import VecmSpec
from tailwatch.models.vecm.world import milder_as_imposed
from tailwatch.record import Record
from tailwatch.series import Frequency, Series
from tailwatch.series.periods import Ordinals, format_period, format_periods

YEARS_OF_HISTORY = 6
_NODES = 41


class VecmKindForecast(Record):
    given: dict[str, list[float | None]]
    """The variables that follow a path, after their steps; null where the model fills in."""
    variables: dict[str, Fan]
    default_rate: Fan | None
    """The default measure in per cent, where it can be read as a rate."""


class VecmForecast(Record):
    spec: VecmSpec
    frequency: Frequency
    reading: Mode
    periods: tuple[str, ...]
    kinds: dict[ModelKind, VecmKindForecast]
    earlier_periods: tuple[str, ...]
    history: dict[str, list[float | None]]
    default_rate_history: list[float | None] | None
    units: dict[str, str | None]
    notices: tuple[str, ...]
    warnings: tuple[Caution, ...]


def forecast(
    spec: VecmSpec,
    series: Mapping[str, Series],
    options: VecmForecastOptions,
    progress: Callable[[float], None] | None = None,
) -> VecmForecast:
    model, notices, warnings = fit(spec, series), list[str](), list[Caution]()
    system, history, frequency = model.macro, model.history(), model.frequency
    start, horizon = first_unknown(system), options.periods_ahead(frequency)
    ahead = np.arange(start, start + horizon)
    official = official_paths(spec, options)
    rate = rate_of(spec, options.rate, notices if official else [])
    given: dict[ModelKind, dict[str, Series]] = {"endogenous": {}}
    if official:
        paths = _paths(official, series, frequency, ahead, notices)
        warnings += official.warnings
        given |= _conditions(spec, rate, paths, notices, warnings)
    try:
        measure = read_measure(spec, history[spec.measure_name])
        notices.append(measure.describe())
    except InputError as error:
        measure = None
        notices.append(f"The default measure is shown as modelled. {error}")
    kinds = {}
    for kind, own in given.items():
        # As in a scenario, a path also holds before the start, where its variable has ended.
        cells = {
            (name, ordinal): Fixed(value, options.reading)
            for name, path in own.items()
            for ordinal, value in zip(path.ordinals.tolist(), path.values.tolist(), strict=True)
            if history[name].ordinals[-1] < ordinal <= ahead[-1] and not np.isnan(value)
        }
        law = macro_law(system, start, horizon, cells)
        warnings += [each for each in law.warnings if each not in warnings]
        if measure and kind == list(given)[-1]:
            warnings += milder_as_imposed(system, measure, law)
        kinds[kind] = VecmKindForecast(
            given={name: optional(path.at(ahead)) for name, path in own.items()},
            variables={name: variable_fan(law, name) for name in spec.names},
            default_rate=_rate_fan(law, measure) if measure else None,
        )
    earlier = np.arange(start - YEARS_OF_HISTORY * frequency.per_year, start)
    past = history[spec.measure_name].at(earlier)
    return VecmForecast(
        spec=spec,
        frequency=frequency,
        reading=options.reading,
        periods=format_periods(frequency, ahead),
        kinds=kinds,
        earlier_periods=format_periods(frequency, earlier),
        history={name: optional(each.at(earlier)) for name, each in history.items()},
        default_rate_history=optional(measure.rate(past)) if measure else None,
        units={name: each.unit for name, each in history.items()},
        notices=tuple(notices),
        warnings=(*warnings, *_impossible_rates(kinds), *model.warnings),
    )


def _paths(
    official: OfficialPaths,
    series: Mapping[str, Series],
    frequency: Frequency,
    ahead: Ordinals,
    notices: list[str],
) -> dict[str, Series]:
    """Each variable's from the latest vintage that reaches into the horizon."""
    paths, told = {}, []
    for variable in official.variables:
        for vintage in reversed(official.vintages):
            path = official.path(variable, vintage, series)
            if path is None or (open_ := np.isnan(path.at(ahead))).all():
                continue
            paths[variable.name] = path
            if vintage.published:
                told.append(f'"{variable.name}" follows the forecast of {vintage.published}.')
            if open_.any():
                where = in_words(frequency, ahead[open_])
                told.append(f'"{variable.name}" has no path in {where}. The model fills it in.')
            break
    if not paths:
        span = in_words(frequency, ahead)
        cause = f"The official forecast has no value in the {span} after the data."
        raise InputError(" ".join([cause, *(each.message for each in official.warnings)]))
    first = format_period(frequency, ahead[0])
    told.append(f"The forecast starts in {first}. Where there is data, it replaces any path.")
    notices += [*official.notices, *told]
    return paths


def _conditions(
    spec: VecmSpec,
    rate: str | None,
    paths: dict[str, Series],
    notices: list[str],
    warnings: list[Caution],
) -> dict[ModelKind, dict[str, Series]]:
    given: dict[ModelKind, dict[str, Series]] = {}
    lacking = [each.name for each in macro_variables(spec) if each.name not in paths]
    if rate is not None and rate in paths:
        given["semi-endogenous"] = {rate: paths[rate]}
    elif rate is not None:
        notices.append(f'There is no semi-endogenous forecast, since "{rate}" has no path.')
    if lacking and list(paths) == [rate]:
        notices.append(f"A conditional forecast also needs paths of {quoted(lacking)}.")
        return given
    if lacking:
        message = (
            f"The conditional forecast is only partly so: there is no path of {quoted(lacking)}, "
            "which the model forecasts itself."
        )
        warnings.append(Caution(code="path_lacking", message=message))
    return given | {"conditional": paths}


def _rate_fan(law: MacroLaw, measure: Measure) -> Fan:
    """Quantiles carry over, since the rate rises with the variable. The mean needs an integral."""
    name = measure.variable
    nodes, weights = np.polynomial.hermite_e.hermegauss(_NODES)
    values = law.centre(name, law.horizon) + np.outer(nodes, law.spread(name, law.horizon))
    return Fan(
        mean=(weights @ measure.rate(values) / weights.sum()).tolist(),
        quantiles=[
            Quantile(level=each.level, values=measure.rate(np.array(each.values)).tolist())
            for each in variable_fan(law, name).quantiles
        ],
    )


def _impossible_rates(kinds: Mapping[ModelKind, VecmKindForecast]) -> list[Caution]:
    fans = [each.default_rate for each in kinds.values() if each.default_rate]
    if all(min(fan.at(0.025)) >= 0 and max(fan.at(0.975)) <= 100 for fan in fans):
        return []
    message = "A fan goes below 0 or above 100%, as no rate can. Model the rate's log odds instead."
    return [Caution(code="impossible_rate", message=message)]
