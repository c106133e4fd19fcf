"""The frequency that a set of dates shows."""

from typing import NamedTuple

import numpy as np

from tailwatch.series import Frequency
from tailwatch.series.periods import Ordinals, first_days, periods_holding

LEAST_FULL = 0.75
LONGEST_WEEKEND = 4


class Spacing(NamedTuple):
    frequency: Frequency
    full: bool
    """Whether there are three dates or more, and most periods in their span have one."""


def spacing_of(days: Ordinals) -> Spacing | None:
    """None if the usual step between the dates is not one period of any frequency."""
    days = np.unique(days)
    if len(days) < 2:
        return None
    steps = np.diff(days)
    usual = _low_median(steps)
    if usual <= LONGEST_WEEKEND and (steps.min() == 1 or len(days) == 2):
        first, last = days[[0, -1]].astype("datetime64[D]")
        return _spacing(Frequency.DAILY, days, int(np.busday_count(first, last)))
    if usual == 7 and steps.min() >= LONGEST_WEEKEND:
        return _spacing(Frequency.WEEKLY, days, int(steps.sum()) // 7)
    months = np.diff(periods_holding(Frequency.MONTHLY, days))
    if months.min() == 0 or steps.min() < 21:
        return None
    common = int(np.gcd.reduce(months))
    frequency = next(
        each for each in reversed(Frequency) if not each.is_dated and common % each.months == 0
    )
    if frequency != Frequency.ANNUAL and _low_median(months) != frequency.months:
        return None
    if months.max() > frequency.months and not _keep_their_day(days):
        return None  # Events, such as a central bank's meetings.
    return _spacing(frequency, days, int(months.sum()) // frequency.months)


def _keep_their_day(days: Ordinals) -> bool:
    """Whether most dates lie at the ends of their months, or around one day of the month."""
    day = days - first_days(Frequency.MONTHLY, periods_holding(Frequency.MONTHLY, days)) + 1
    at_the_ends, around_one = (day <= 7) | (day >= 24), np.abs(day - np.median(day)) <= 4
    return bool(max(at_the_ends.mean(), around_one.mean()) >= LEAST_FULL)


def _spacing(frequency: Frequency, days: Ordinals, steps_in_span: int) -> Spacing:
    return Spacing(frequency, len(days) >= max(3, LEAST_FULL * (steps_in_span + 1)))


def _low_median(steps: Ordinals) -> int:
    return int(np.sort(steps)[(len(steps) - 1) // 2])
