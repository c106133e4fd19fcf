"""One source series, continued by an official forecast of any frequency."""

from dataclasses import replace

import numpy as np

from tailwatch.errors import InputError
from tailwatch.models.vecm.evaluation.options import GrowthOver
from tailwatch.series import Frequency, Series
from tailwatch.series.continuation import continue_with_averages, overtaken
from tailwatch.series.periods import first_days, format_period, is_weekday, periods_holding
from tailwatch.series.steps.base import Context
from tailwatch.series.steps.down import FrequencyDown
from tailwatch.series.units import contradict

JUMP_OVER_LARGEST_MOVE = 3


def ended_before(series: Series, day: int) -> Series:
    """The periods that were over when that day began."""
    kept = int(np.searchsorted(series.ordinals, periods_holding(series.frequency, np.array(day))))
    if kept == len(series):
        return series
    span = series.file_span
    if span:  # Zeros are filled in from the file's first period.
        span = (span[0], series.periods[kept - 1]) if kept else None
    ordinals, values = series.ordinals[:kept], series.values[:kept]
    return replace(series, ordinals=ordinals, values=values, flags={}, file_span=span)


def last_known(series: Series) -> int:
    known = series.ordinals[~np.isnan(series.values)]
    if not len(known):
        raise InputError(f'"{series.name}" has no value that a path could continue.')
    return int(known[-1])


def continuation(
    history: Series, column: Series, growth: GrowthOver | None, *, averaged_again: bool
) -> tuple[Series, str | None]:
    """The periods after the history's last value; months, if it holds days or weeks.

    With them, in words, any figure that the data has overtaken. If the path is to be
    `averaged_again` over the column's periods, no month of it shows, and every figure is kept.
    """
    if history.frequency.is_dated:
        history = _averaged(history, Frequency.MONTHLY)
    if growth:
        column = _compounded(history, column, growth)
    else:
        _check_units(history, column)
    last, column = last_known(history), _averaged(column, history.frequency)
    stale = None if averaged_again else overtaken(history, last, column)
    return continue_with_averages(history, last, column, skip_begun=bool(stale)), stale


def joined(history: Series, ahead: Series) -> Series:
    last = last_known(history)
    ordinals, values = ahead.ordinals, ahead.values
    if history.frequency.is_dated:
        # Each day or week holds its month's value, in a month that has begun also those now past.
        begin, end = first_days(ahead.frequency, np.array([ordinals[0], ordinals[-1] + 1]))
        step = 7 if history.frequency == Frequency.WEEKLY else 1
        ordinals = np.arange(begin + (last - begin) % step, end, step)
        ordinals = ordinals[is_weekday(ordinals)] if history.skips_weekends else ordinals
        values, last = ahead.at(periods_holding(ahead.frequency, ordinals)), begin - 1
    past = history.ordinals <= last
    return replace(
        history,
        ordinals=np.concatenate([history.ordinals[past], ordinals]),
        values=np.concatenate([history.values[past], values]),
        flags={},
        file_span=None,
    )


def jump(history: Series, ahead: Series) -> str | None:
    """In words, a first step far beyond any in the history, as a change of unit would give."""
    if history.frequency.is_dated:
        history = _averaged(history, Frequency.MONTHLY)
    past, last = history.values[~np.isnan(history.values)], last_known(history)
    first, steps = ahead.values[0], ahead.ordinals[0] - last
    shrinks = past.min() > 0 and 0 < np.nanmax(ahead.values) < past[-1] / 20
    largest = np.abs(np.diff(past)).max(initial=0)
    if not shrinks and abs(first - past[-1]) <= JUMP_OVER_LARGEST_MOVE * steps * largest:
        return None
    return (
        f'"{history.name}" jumps from {past[-1]:.6g} in {format_period(history.frequency, last)} '
        f"to {first:.6g} where its path begins. Check that the two have the same unit and base "
        "year, and whether the path is growth."
    )


def _averaged(series: Series, frequency: Frequency) -> Series:
    if not series.frequency.is_finer_than(frequency):
        return series
    step = FrequencyDown.model_validate({"to": frequency.value, "method": "mean"})
    return step.apply(series, Context({}))


def _compounded(history: Series, growth: Series, over: GrowthOver) -> Series:
    """Levels of the growth's own frequency, from the history's last complete period on."""
    frequency = growth.frequency
    if frequency.is_finer_than(history.frequency):
        raise InputError(
            f'The {frequency} growth in "{growth.name}" cannot continue "{history.name}", which is '
            f"{history.frequency}."
        )
    if (growth.values <= -100).any():
        raise InputError(f'"{growth.name}" falls by 100% or more, so it is not growth.')
    base, back = _averaged(history, frequency), frequency.per_year if over == "yearly" else 1
    first, end = last_known(base) + 1, last_known(growth) + 1
    ordinals = np.arange(first - back, max(first, end))
    power = 1 / frequency.per_year if over == "annualised" else 1
    levels, factors = base.at(ordinals), (1 + growth.at(ordinals) / 100) ** power
    for at in range(back, len(ordinals)):
        levels[at] = levels[at - back] * factors[at]
    if end > first and np.isnan(levels[back:]).all():
        raise InputError(
            f'The growth in "{growth.name}" gives no level, since "{history.name}" is complete '
            f"only up to {format_period(frequency, first - 1)}. It is needed from the next "
            f"{frequency.noun} on."
        )
    return Series(growth.name, frequency, ordinals[back:], levels[back:])


def _check_units(history: Series, column: Series) -> None:
    if contradict(history.unit, column.unit):
        raise InputError(
            f'"{column.name}" is in "{column.unit}", but "{history.name}", which it continues, is '
            f'in "{history.unit}". Convert the path first.'
        )
