"""Frequencies, and periods as whole numbers.

A period's *ordinal* counts periods from the start of year 0, so 2008Q1 is 2008 * 4. Days and
weeks are dated instead, and their ordinal counts days from 1 January 1970, as NumPy's does.
"""

import re
from datetime import date
from enum import StrEnum
from functools import lru_cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from tailwatch.errors import InputError

Ordinals: TypeAlias = NDArray[np.int64]
Values: TypeAlias = NDArray[np.float64]

EPOCH = date(1970, 1, 1)


class Frequency(StrEnum):
    """From the shortest period to the longest."""

    DAILY = "daily"
    WEEKLY = "weekly"
    MONTHLY = "monthly"
    QUARTERLY = "quarterly"
    HALF_YEARLY = "half-yearly"
    ANNUAL = "annual"

    @property
    def is_dated(self) -> bool:
        """Whether periods are written as dates, and a year holds no fixed number of them."""
        return self not in _MONTHS

    @property
    def months(self) -> int:
        """Months in a period. Days and weeks have none."""
        return _MONTHS[self]

    @property
    def per_year(self) -> int:
        return 12 // self.months

    @property
    def noun(self) -> str:
        return _NOUNS[self]

    def is_finer_than(self, other: "Frequency") -> bool:
        order = list(Frequency)
        return order.index(self) < order.index(other)


_MONTHS = {
    Frequency.MONTHLY: 1,
    Frequency.QUARTERLY: 3,
    Frequency.HALF_YEARLY: 6,
    Frequency.ANNUAL: 12,
}
_NOUNS = dict(zip(Frequency, ("day", "week", "month", "quarter", "half-year", "year"), strict=True))
_FORMS = {
    Frequency.MONTHLY: ("{:04}-{:02}", re.compile(r"([0-9]{4})-(0[1-9]|1[0-2])")),
    Frequency.QUARTERLY: ("{:04}Q{}", re.compile(r"([0-9]{4})Q([1-4])")),
    Frequency.HALF_YEARLY: ("{:04}H{}", re.compile(r"([0-9]{4})H([12])")),
    Frequency.ANNUAL: ("{:04}", re.compile(r"([0-9]{4})()")),
}
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")


def format_period(frequency: Frequency, ordinal: int) -> str:
    if frequency.is_dated:
        return str(np.datetime64(int(ordinal), "D"))
    year, within = divmod(int(ordinal), frequency.per_year)
    return _FORMS[frequency][0].format(year, within + 1)


def format_periods(frequency: Frequency, ordinals: Ordinals) -> tuple[str, ...]:
    if frequency.is_dated:
        return tuple(np.datetime_as_string(ordinals.astype("datetime64[D]")).tolist())
    return tuple(format_period(frequency, ordinal) for ordinal in ordinals.tolist())


def frequency_of(period: str) -> Frequency:
    """The frequency that a period is written in. A date counts as daily."""
    for frequency, (_, pattern) in _FORMS.items():
        if pattern.fullmatch(period):
            return frequency
    if _DATE.fullmatch(period):
        return Frequency.DAILY
    raise InputError(f'"{period}" is not a period. Write 2008, 2008Q1, 2008-01 or 2008-01-31.')


@lru_cache(maxsize=4096)
def parse_period(frequency: Frequency, period: str) -> int:
    """The ordinal of a period written as `format_period` writes it."""
    if not frequency.is_dated:
        if match := _FORMS[frequency][1].fullmatch(period):
            return int(match[1]) * frequency.per_year + int(match[2] or 1) - 1
    elif _DATE.fullmatch(period):
        try:
            return (date.fromisoformat(period) - EPOCH).days
        except ValueError:
            raise InputError(f'"{period}" is not a day of the calendar.') from None
    example = "2008-01-31" if frequency.is_dated else _FORMS[frequency][0].format(2008, 1)
    raise InputError(f'"{period}" is not a period of {frequency} data. Write it like {example}.')


def first_days(frequency: Frequency, ordinals: Ordinals) -> Ordinals:
    """The day on which each period begins; for a week, the day that it is dated."""
    if frequency.is_dated:
        return ordinals
    months = ordinals * frequency.months - EPOCH.year * 12
    return months.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)


def periods_holding(frequency: Frequency, days: Ordinals) -> Ordinals:
    """The ordinal of the period that each day falls in."""
    if frequency.is_dated:
        return days
    months = days.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)
    return (months + EPOCH.year * 12) // frequency.months


def is_weekday(days: Ordinals) -> NDArray[np.bool_]:
    return np.is_busday(days.astype("datetime64[D]"))
