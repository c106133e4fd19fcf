"""Continues a series with a forecast of its quarterly or annual averages."""

from functools import lru_cache

import numpy as np

from tailwatch.errors import InputError
from tailwatch.series.periods import Ordinals, Values, format_period
from tailwatch.series.series import Series


def continue_with_averages(history: Series, last: int, averages: Series) -> Series:
    """The smoothest path after the period `last` that gives each of the longer periods its average.

    It leaves the history without a jump. Values already known count towards their period's average.
    """
    if history.frequency.is_dated or averages.frequency.is_finer_than(history.frequency):
        raise InputError(
            f'The {averages.frequency} "{averages.name}" cannot be shared out over the periods of '
            f'"{history.name}", which is {history.frequency}.'
        )
    parts = averages.frequency.months // history.frequency.months
    ahead = (averages.ordinals >= (last + 1) // parts) & ~np.isnan(averages.values)
    periods, targets = averages.ordinals[ahead], averages.values[ahead]
    if parts == 1 or not len(periods):
        return Series(averages.name, history.frequency, periods, targets, unit=averages.unit)
    begin = int(periods[0]) * parts
    known = history.at(needed := np.arange(min(last, begin), last + 1))
    if len(lacking := needed[np.isnan(known)]):
        raise InputError(
            f'"{history.name}" lacks a value in {format_period(history.frequency, lacking[0])}, so '
            f'the average of "{averages.name}" in {format_period(averages.frequency, periods[0])} '
            "cannot be shared out."
        )
    rises = targets - known[-1]
    rises[0] -= (known - known[-1]).sum() / parts
    offsets, shares = _sharing(parts, tuple((periods * parts - last - 1).tolist()))
    values = known[-1] + shares @ rises
    return Series(averages.name, history.frequency, last + 1 + offsets, values, unit=averages.unit)


@lru_cache(maxsize=32)
def _sharing(parts: int, begins: tuple[int, ...]) -> tuple[Ordinals, Values]:
    """The periods to fill, from 0, and what a rise of one in each average adds to each of them.

    The path has the least squared steps from zero. Vintages have few shapes, hence the cache.
    """
    within = np.arange(begins[-1] + parts) - np.array(begins)[:, None]
    inside = (within >= 0) & (within < parts)
    by_step = np.cumsum(inside[:, ::-1] / parts, axis=1)[:, ::-1]
    offsets = np.flatnonzero(inside.any(axis=0))
    return offsets, np.cumsum(np.linalg.pinv(by_step), axis=0)[offsets]
