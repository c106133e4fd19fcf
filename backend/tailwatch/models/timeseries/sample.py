"""Which periods a model is fitted on."""

from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from tailwatch.errors import InputError
from tailwatch.series import Frequency, Series, parse_period
from tailwatch.series.periods import Ordinals, Values
from tailwatch.series.steps.base import listed
from tailwatch.spec import Spec

Mask: TypeAlias = NDArray[np.bool_]


class Span(Spec):
    """Consecutive periods. One period may be written by itself."""

    first: str
    last: str

    @model_validator(mode="before")
    @classmethod
    def _from_period(cls, data: Any) -> Any:
        return {"first": data, "last": data} if isinstance(data, str) else data

    def ordinals(self, frequency: Frequency) -> Ordinals:
        first, last = parse_period(frequency, self.first), parse_period(frequency, self.last)
        if first > last:
            raise InputError(f"The first period, {self.first}, is after the last, {self.last}.")
        return np.arange(first, last + 1)


class Sample(Spec):
    first: str | None = None
    """The first period to explain. Earlier ones still serve as lags."""
    last: str | None = None
    """The last period to explain. Forecasts still start where the data ends."""
    leave_out: tuple[Span, ...] = Field(default=(), max_length=200)
    """Periods whose values take no part in the fit, not even as lags."""

    def covers(self, frequency: Frequency, ordinals: Ordinals) -> Mask:
        if self.first and self.last:
            Span(first=self.first, last=self.last).ordinals(frequency)
        inside = np.ones(len(ordinals), dtype=bool)
        if self.first is not None:
            inside &= ordinals >= parse_period(frequency, self.first)
        if self.last is not None:
            inside &= ordinals <= parse_period(frequency, self.last)
        return inside

    def left_out(self, frequency: Frequency, ordinals: Ordinals) -> Mask:
        found = np.zeros(len(ordinals), dtype=bool)
        for span in self.leave_out:
            found |= np.isin(ordinals, span.ordinals(frequency))
        return found

    def usable(self, series: Series, ordinals: Ordinals) -> Values:
        """The series' values, with NaN in the periods left out."""
        return np.where(self.left_out(series.frequency, ordinals), np.nan, series.at(ordinals))

    def unused_spans(self, frequency: Frequency, ordinals: Ordinals) -> list[str]:
        """A notice for each span that misses the data, as a mistyped year would."""
        return [
            f"There is no data from {span.first} to {span.last} to leave out."
            for span in self.leave_out
            if not np.isin(span.ordinals(frequency), ordinals).any()
        ]


def in_words(frequency: Frequency, ordinals: Iterable[int]) -> str:
    """Such as "3 quarters (2008Q1 to 2008Q2, 2010Q4)"."""
    given = np.fromiter(ordinals, dtype=np.int64)
    whole = np.arange(given.min(), given.max() + 1)
    return listed(frequency, whole, np.isin(whole, given))


def skipped(frequency: Frequency, used: Ordinals, subject: str) -> list[str]:
    """A notice of the periods inside a fit's span that it does not use."""
    holes = np.setdiff1d(np.arange(used[0], used[-1] + 1), used)
    if not len(holes):
        return []
    return [
        f"{subject} skips {in_words(frequency, holes)}, where a value or one of its lags is "
        "missing or left out."
    ]
