"""Continues a series with a forecast of its quarterly or annual averages."""

import numpy as np

from tailwatch.errors import InputError
from tailwatch.series.periods import Values, format_period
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
    ahead = ((averages.ordinals + 1) * parts - 1 > last) & ~np.isnan(averages.values)
    periods, targets = averages.ordinals[ahead], averages.values[ahead]
    if not len(periods):
        return Series(averages.name, history.frequency, periods, targets, unit=averages.unit)
    ordinals = np.arange(min(last, int(periods[0]) * parts), (int(periods[-1]) + 1) * parts)
    known = ordinals <= last
    path = np.where(known, history.at(ordinals), np.nan)
    if len(lacking := ordinals[known & np.isnan(path)]):
        raise InputError(
            f'"{history.name}" lacks a value in {format_period(history.frequency, lacking[0])}, so '
            f'the average of "{averages.name}" in {format_period(averages.frequency, periods[0])} '
            "cannot be shared out."
        )
    inside = ordinals // parts == periods[:, None]
    shortfall = targets - inside[:, known] @ path[known] / parts
    path[~known] = _smoothest_from(path[known][-1], inside[:, ~known] / parts, shortfall)
    given = ~known & inside.any(axis=0)
    first = int(given.argmax())
    values = np.where(given, path, np.nan)[first:]
    return Series(averages.name, history.frequency, ordinals[first:], values, unit=averages.unit)


def _smoothest_from(start: float, weights: Values, targets: Values) -> Values:
    """The least squared steps from `start` for which weights · path = targets."""
    by_step = np.cumsum(weights[:, ::-1], axis=1)[:, ::-1]
    steps = np.linalg.lstsq(by_step, targets - start * weights.sum(axis=1))[0]
    return start + np.cumsum(steps)
