"""Continues a series with a forecast of its quarterly or annual averages."""

from functools import lru_cache

import numpy as np

from tailwatch.errors import InputError
from tailwatch.series.periods import Values, format_period
from tailwatch.series.series import Series

RARE_MOVE = 0.99
"""As a quantile of the history's moves."""
_STRICT = 1e5
"""The weight of an average against a step."""


def overtaken(history: Series, last: int, averages: Series) -> str | None:
    """In words, if the data has overtaken the figure of the longer period that has begun.

    To make up for two months at 3.6, a quarter's average of 0.1 would need a third month at -6.9.
    That is when the rest would lie beyond the latest value, the figure and the next one by more
    than the series has all but ever moved in such a time.
    """
    if history.frequency.is_dated or not history.frequency.is_finer_than(averages.frequency):
        return None
    parts = averages.frequency.months // history.frequency.months
    period, seen = divmod(last + 1, parts)
    if not seen:
        return None
    known, left = history.at(np.arange(last + 1 - seen, last + 1)), parts - seen
    target, following = averages.at(np.array([period, period + 1]))
    past = history.at(np.arange(history.ordinals[0], last + 1))
    moves, rest = np.abs(past[left:] - past[:-left]), (parts * target - known.sum()) / left
    if np.isnan(rest) or np.isnan(moves).all():
        return None
    near = [known[-1], target, following]
    beyond = max(rest - np.nanmax(near), np.nanmin(near) - rest)
    if beyond <= np.nanquantile(moves, RARE_MOVE) + 1e-9 * abs(target):
        return None
    return (
        f'The data has overtaken "{averages.name}" in {format_period(averages.frequency, period)}. '
        f'To average {target:.4g}, "{history.name}" would have to go from {known[-1]:.4g} to '
        f"{rest:.4g} for the rest of the {averages.frequency.noun}. That figure is not used."
    )


def continue_with_averages(
    history: Series, last: int, averages: Series, *, skip_begun: bool = False
) -> Series:
    """The smoothest path after the period `last` that gives each of the longer periods its average.

    It leaves the history without a jump. Values already known count towards their period's average.
    With `skip_begun`, the rest of that period only leads on to the next one.
    """
    if history.frequency.is_dated or averages.frequency.is_finer_than(history.frequency):
        raise InputError(
            f'The {averages.frequency} "{averages.name}" cannot be shared out over the periods of '
            f'"{history.name}", which is {history.frequency}.'
        )
    parts = averages.frequency.months // history.frequency.months
    first = (last + 1) // parts + skip_begun
    ahead = (averages.ordinals >= first) & ~np.isnan(averages.values)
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
    weights, shares = _sharing(parts, tuple((periods * parts - last - 1).tolist()))
    values = known[-1] + shares @ rises
    lowest = min(known[-1], (known[-1] + rises / weights.sum(axis=1)).min())
    past, floor = history.values[history.ordinals <= last], lowest / 2
    # A fall beyond the history's whole range is more likely a wrong unit, which must stay plain.
    is_usual = np.nanmin(past) >= 0 and known[-1] - lowest <= np.nanmax(past) - np.nanmin(past)
    if is_usual and floor >= 0 and values.min() < floor:
        values = _above(floor, known[-1], weights, rises)
    given = weights.sum(axis=0) > 0
    given[: begin - last - 1 if skip_begun and periods[0] == first else 0] = True
    ordinals = last + 1 + np.flatnonzero(given)
    return Series(averages.name, history.frequency, ordinals, values[given], unit=averages.unit)


@lru_cache(maxsize=32)
def _sharing(parts: int, begins: tuple[int, ...]) -> tuple[Values, Values]:
    """Each period's weight in each average, and what a rise of one in each average adds to it.

    The path has the least squared steps from zero. Vintages have few shapes, hence the cache.
    """
    within = np.arange(begins[-1] + parts) - np.array(begins)[:, None]
    weights = ((within >= 0) & (within < parts)) / parts
    by_step = np.cumsum(weights[:, ::-1], axis=1)[:, ::-1]
    return weights, np.cumsum(np.linalg.pinv(by_step), axis=0)


def _above(floor: float, latest: float, weights: Values, rises: Values) -> Values:
    """After a steep fall the smoothest path swings too far, and would take a rate below zero."""
    from scipy.optimize import nnls

    count = weights.shape[1]
    matrix = np.vstack([np.eye(count) - np.eye(count, k=-1), _STRICT * weights])
    wanted = np.append(np.zeros(count), _STRICT * rises) + matrix.sum(axis=1) * (latest - floor)
    return np.asarray(floor + nnls(matrix, wanted)[0])
