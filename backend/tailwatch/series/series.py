"""One time series."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from tailwatch.errors import InputError
from tailwatch.series.periods import (
    Frequency,
    Ordinals,
    Values,
    format_period,
    format_periods,
    frequency_of,
    is_weekday,
    parse_period,
)

# Business-daily data holds the odd working Saturday; calendar-daily data is 2/7 weekend.
MOST_WEEKEND_SHARE_OF_BUSINESS_DAYS = 0.05


@dataclass(frozen=True, eq=False)
class Series:
    """Values in time order, with NaN for missing. The arrays are read-only.

    Monthly and longer periods are consecutive: any that were not given are added as missing, so
    `values[i - 1]` is always one period before `values[i]`. Days and weeks are kept as given;
    `regular` adds the absent ones.
    """

    name: str
    frequency: Frequency
    ordinals: Ordinals
    values: Values
    title: str | None = None
    unit: str | None = None
    source: str | None = None
    flags: Mapping[str, str] = field(default_factory=dict)
    """The provider's marks by period, such as "p" for provisional."""
    labels: Mapping[str, str] = field(default_factory=dict)
    """What the file says the series is about, such as its country."""
    file_span: tuple[str, str] | None = None
    """The first and last period of its file, where the series has no rows that far out."""

    def __post_init__(self) -> None:
        ordinals = np.array(self.ordinals, dtype=np.int64)
        values = np.array(self.values, dtype=np.float64)
        if ordinals.ndim != 1 or ordinals.shape != values.shape:
            raise ValueError("a series needs one value for each period")
        if (ordinals[1:] <= ordinals[:-1]).any():
            raise ValueError("the periods of a series must rise")
        if np.isinf(values).any():
            period = format_period(self.frequency, ordinals[np.isinf(values)][0])
            raise InputError(f'The value of "{self.name}" for {period} is too large to hold.')
        if len(ordinals) and not self.frequency.is_dated:
            consecutive = np.full(ordinals[-1] - ordinals[0] + 1, np.nan)
            consecutive[ordinals - ordinals[0]] = values
            ordinals, values = np.arange(ordinals[0], ordinals[-1] + 1), consecutive
        ordinals.flags.writeable = values.flags.writeable = False
        vars(self).update(
            ordinals=ordinals, values=values, flags=dict(self.flags), labels=dict(self.labels)
        )

    @classmethod
    def of(
        cls,
        name: str,
        values: Mapping[str, float | None],
        frequency: Frequency | None = None,
        **described: Any,
    ) -> Self:
        """From `{"2008Q1": 1.2, "2008Q2": None}`. Dates are daily unless `frequency` says else."""
        frequency = Frequency(frequency or frequency_of(next(iter(values), "")))
        ordinals = np.array([parse_period(frequency, period) for period in values], dtype=np.int64)
        numbers = np.array(list(values.values()), dtype=np.float64)
        order = np.argsort(ordinals)
        return cls(name, frequency, ordinals[order], numbers[order], **described)

    def __len__(self) -> int:
        return len(self.values)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Series):
            return NotImplemented
        pairs = ((getattr(self, each.name), getattr(other, each.name)) for each in fields(self))
        return all(
            np.array_equal(a, b, equal_nan=True) if isinstance(a, np.ndarray) else a == b
            for a, b in pairs
        )

    @cached_property
    def periods(self) -> tuple[str, ...]:
        return format_periods(self.frequency, self.ordinals)

    @property
    def observations(self) -> int:
        return int((~np.isnan(self.values)).sum())

    @property
    def span(self) -> tuple[str, str] | None:
        """The first and last period that have a value."""
        seen = self.ordinals[~np.isnan(self.values)]
        if not len(seen):
            return None
        return format_period(self.frequency, seen[0]), format_period(self.frequency, seen[-1])

    @property
    def skips_weekends(self) -> bool:
        seen = self.ordinals[~np.isnan(self.values)]
        if self.frequency != Frequency.DAILY or not len(seen):
            return False
        return bool((~is_weekday(seen)).mean() <= MOST_WEEKEND_SHARE_OF_BUSINESS_DAYS)

    def to_dict(self) -> dict[str, float | None]:
        values = (None if value != value else value for value in self.values.tolist())
        return dict(zip(self.periods, values, strict=True))

    def at(self, ordinals: Ordinals) -> Values:
        """The values for any periods, with NaN where there is none."""
        if not len(self):
            return np.full(len(ordinals), np.nan)
        index = np.searchsorted(self.ordinals, ordinals).clip(max=len(self) - 1)
        return np.where(self.ordinals[index] == ordinals, self.values[index], np.nan)

    def between(self, first: str | None = None, last: str | None = None) -> Self:
        """The part from `first` to `last`, both included."""
        keep = np.ones(len(self), dtype=bool)
        if first is not None:
            keep &= self.ordinals >= parse_period(self.frequency, first)
        if last is not None:
            keep &= self.ordinals <= parse_period(self.frequency, last)
        return self._on(self.ordinals[keep])

    def trimmed(self) -> Self:
        """Without the missing values at either end."""
        return self.between(*span) if (span := self.span) else self._on(self.ordinals[:0])

    def regular(self) -> Self:
        """With every day or week of its calendar: for business-daily data, Monday to Friday."""
        if not self.frequency.is_dated or not len(self):
            return self
        if self.frequency == Frequency.WEEKLY:
            # Stepping from each date lets the weekday move, as it does around holidays.
            pairs = zip(self.ordinals[:-1], self.ordinals[1:], strict=True)
            absent = [np.arange(date + 7, following - 3, 7) for date, following in pairs]
            return self._on(np.sort(np.concatenate([self.ordinals, *absent])))
        days = np.arange(self.ordinals[0], self.ordinals[-1] + 1)
        if self.skips_weekends:
            days = days[is_weekday(days) | ~np.isnan(self.at(days))]
        return self._on(days)

    def _on(self, ordinals: Ordinals) -> Self:
        kept = set(format_periods(self.frequency, ordinals)) if self.flags else set()
        flags = {period: flag for period, flag in self.flags.items() if period in kept}
        values = self.at(ordinals)
        return replace(self, ordinals=ordinals, values=values, flags=flags, file_span=None)
