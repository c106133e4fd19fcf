"""Several series side by side, as a model takes them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Literal

import numpy as np

from tailwatch.errors import InputError
from tailwatch.series.periods import Frequency, Ordinals, Values, format_periods
from tailwatch.series.series import Series


@dataclass(frozen=True, eq=False)
class Panel:
    """`values[period, series]` over consecutive periods. Gaps stay in it, as NaN."""

    names: tuple[str, ...]
    frequency: Frequency
    ordinals: Ordinals
    values: Values

    @property
    def periods(self) -> tuple[str, ...]:
        return format_periods(self.frequency, self.ordinals)


def align(series: Sequence[Series], span: Literal["common", "all"] = "common") -> Panel:
    """From the first to the last period in which all have a value, or with "all", any has."""
    first = series[0]
    for each in series:
        if each.frequency != first.frequency:
            raise InputError(
                f'"{first.name}" is {first.frequency} and "{each.name}" is {each.frequency}. '
                "Change the frequency of one of them first."
            )
    ordinals = reduce(np.union1d, (each.regular().ordinals for each in series))
    if len(ordinals) and not first.frequency.is_dated:
        ordinals = np.arange(ordinals[0], ordinals[-1] + 1)
    values = np.column_stack([each.at(ordinals) for each in series])
    present = ~np.isnan(values)
    rows = np.flatnonzero(present.all(axis=1) if span == "common" else present.any(axis=1))
    if not len(rows):
        spans = "; ".join(_extent(each) for each in series)
        raise InputError(f"The series have no {first.frequency.noun} in common: {spans}.")
    inside = slice(rows[0], rows[-1] + 1)
    names = tuple(each.name for each in series)
    return Panel(names, first.frequency, ordinals[inside], values[inside])


def _extent(series: Series) -> str:
    span = series.span
    return f'"{series.name}" ' + (f"runs from {span[0]} to {span[1]}" if span else "has no values")
