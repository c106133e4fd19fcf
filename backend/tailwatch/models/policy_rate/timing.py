"""The periods of the decisions, and what had been published when each began."""

from dataclasses import replace

import numpy as np

from tailwatch.errors import InputError
from tailwatch.models.policy_rate.spec import PolicyRateRegressor
from tailwatch.series import Frequency, Series
from tailwatch.series.periods import Ordinals, Values, first_days, periods_holding

LONGEST_HOLIDAY = 6
"""Days for which a daily value still counts as the latest."""
_FRIDAY = 1
"""Day 0 was a Thursday."""


def last_days(frequency: Frequency, ordinals: Ordinals) -> Ordinals:
    """A week is taken to end on its date."""
    return ordinals if frequency.is_dated else first_days(frequency, ordinals + 1) - 1


def opening_days(frequency: Frequency, ordinals: Ordinals) -> Ordinals:
    """Of consecutive periods. Holidays can move the weekday on which weeks are dated."""
    if frequency == Frequency.WEEKLY:
        return np.append(ordinals[0] - 6, ordinals[:-1] + 1)
    return first_days(frequency, ordinals)


def following(series: Series, count: int) -> Ordinals:
    """The periods after the last."""
    last, steps = series.ordinals[-1], np.arange(1, count + 1)
    if series.skips_weekends:
        return np.busday_offset(last.astype("datetime64[D]"), steps, "backward").astype(np.int64)
    return np.asarray(last + steps * (7 if series.frequency == Frequency.WEEKLY else 1))


def at_period_ends(rate: Series, frequency: Frequency) -> Series:
    """A period that the data does not see out has no value, since a move may yet come."""
    if frequency.is_finer_than(rate.frequency):
        raise InputError(f'"{rate.name}" is {rate.frequency}, so it shows no {frequency} moves.')
    if frequency == rate.frequency:
        return rate.regular()
    days = last_days(rate.frequency, rate.ordinals)
    if frequency == Frequency.WEEKLY:
        ordinals = np.arange(days[0] + (_FRIDAY - days[0]) % 7, days[-1] + 1, 7)
    else:
        first, last = periods_holding(frequency, days[[0, -1]])
        ordinals = np.arange(first, last + 1)
    ends = last_days(frequency, ordinals)
    unseen = last_days(rate.frequency, following(rate, 1))[0]
    values = np.where(ends < unseen, latest(rate, ends), np.nan)
    return replace(
        rate, frequency=frequency, ordinals=ordinals, values=values, flags={}, file_span=None
    ).trimmed()


def latest(series: Series, days: Ordinals, lag: int = 0) -> Values:
    """The value of the last period that had ended by each day, or of `lag` periods before it."""
    if not series.frequency.is_dated:
        return series.at(periods_holding(series.frequency, days + 1) - 1 - lag)
    series = series.regular()
    present = ~np.isnan(series.values) | (series.frequency == Frequency.WEEKLY)
    dates, values = series.ordinals[present], series.values[present]
    found = np.searchsorted(dates, days, side="right") - 1
    # Within the data a week may last longer than seven days; after its end one is overdue.
    is_within = (series.frequency == Frequency.WEEKLY) & (found < len(dates) - 1)
    is_fresh = is_within | (days - dates[found] <= LONGEST_HOLIDAY)
    return np.where((found >= lag) & is_fresh, values[np.maximum(found - lag, 0)], np.nan)


def as_known(
    regressor: PolicyRateRegressor, series: Series, lag: int, frequency: Frequency, at: Ordinals
) -> Values:
    """What each of the consecutive decisions `at` had to go on."""
    if regressor.delay_days is not None:
        return latest(series, opening_days(frequency, at) - 1 - regressor.delay_days, lag)
    if series.frequency != frequency:
        raise InputError(
            f'"{regressor.name}" is {series.frequency} and the decisions are {frequency}, so it '
            "cannot be taken as already lagged. List it under regressors with delay_days: the "
            "days from the end of a period to its publication."
        )
    return latest(series, last_days(frequency, at), lag)


def published_by(regressor: PolicyRateRegressor, series: Series, rate: Series) -> Series:
    """The part of the series that the first decision after the rate's end has to go on."""
    if regressor.delay_days is None:
        day = last_days(rate.frequency, following(rate, 1))[0]
    else:
        day = last_days(rate.frequency, rate.ordinals[-1:])[0] - regressor.delay_days
    known = last_days(series.frequency, series.ordinals) <= day
    return replace(
        series, ordinals=series.ordinals[known], values=series.values[known], flags={}
    ).trimmed()
