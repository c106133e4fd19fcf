"""Macro series, joined by period and lag."""

from collections.abc import Mapping, Sequence

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError, Problem
from tailwatch.models.hazard.spec import LaggedVariable, Structure
from tailwatch.models.timeseries.sample import in_words
from tailwatch.models.timeseries.variables import Variable, about
from tailwatch.series import Frequency, Series
from tailwatch.series.periods import Ordinals
from tailwatch.series.steps.up import FrequencyUp


def build_variables(
    spec: Structure, series: Mapping[str, Series], frequency: Frequency, notices: list[str]
) -> dict[str, Series]:
    """By name, after their steps."""
    if not series:
        raise InputError("The spec has macro terms, so give their series along with the history.")
    built = {}
    for key, variable in _by_key(spec).items():
        try:
            derived = variable.build(series)
        except InputError as error:
            raise about(error, variable.name, key) from None
        check_frequency(derived.series, frequency)
        _refuse_leak(variable, series[variable.source_name].frequency, frequency)
        built[variable.name] = derived.series
        notices += [f"{variable.name}: {notice}" for notice in derived.notices]
    notices += [
        f'"{each.name}" enters at lag 0, so a PD is conditional on its value in the same period.'
        for each in spec.macro
        if 0 in each.lags
    ]
    return built


def _by_key(spec: Structure) -> dict[str, Variable]:
    found: dict[str, Variable] = {f"macro.{at}": each for at, each in enumerate(spec.macro)}
    if spec.forecast:
        found["forecast.rate"] = spec.forecast.rate
        found |= {f"forecast.indicators.{at}": e for at, e in enumerate(spec.forecast.indicators)}
    return found


def check_frequency(series: Series, frequency: Frequency) -> None:
    if series.frequency != frequency:
        raise InputError(
            f'"{series.name}" is {series.frequency}, and the model\'s periods are {frequency}. '
            "Give it a frequency-down or frequency-up step."
        )


def _refuse_leak(variable: Variable, source: Frequency, frequency: Frequency) -> None:
    """A year's figure, spread over its quarters, tells the first quarter about the last."""
    shortest = min(variable.lags) if isinstance(variable, LaggedVariable) else 1
    for step in variable.steps:
        if isinstance(step, FrequencyUp):
            if step.method == "smooth":
                cause = "smoothing draws on all later values. Use the method repeat"
            else:
                parts = max(source.months // frequency.months, 1)
                needed = parts * (2 if step.method == "interpolate" else 1)
                if shortest >= needed:
                    return
                cause = f"its values draw on later periods. Use lags of {needed} or more"
            message = f'"{variable.name}" would leak the future: {cause}.'
            raise InputError(Problem(cause=message, code="leak"))
        # Earlier steps may have lengthened the period that is then spread.
        source = Frequency(getattr(step, "to", source))


def lagged(
    variables: Sequence[LaggedVariable], series: Mapping[str, Series], periods: Ordinals
) -> Floats:
    """(periods, terms), with NaN where a series has no value."""
    columns = [series[each.name].at(periods - lag) for each in variables for lag in each.lags]
    return np.array(columns).reshape(len(columns), len(periods)).T


def lacking(
    variables: Sequence[LaggedVariable], series: Mapping[str, Series], periods: Ordinals
) -> list[str]:
    """A sentence for each variable that lacks a value which these periods need."""
    found = []
    for each in variables:
        needed, known = np.unique(periods[:, None] - np.array(each.lags)), series[each.name]
        if len(absent := needed[np.isnan(known.at(needed))]):
            found.append(f'"{each.name}" has no value for {in_words(known.frequency, absent)}.')
    return found
