"""What a series lacks, and how it differs from an earlier version."""

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, ConfigDict

from tailwatch.errors import InputError
from tailwatch.series.periods import Ordinals, format_period, format_periods
from tailwatch.series.series import Series


class Gap(BaseModel):
    """A run of `length` missing periods, from `first` to `last`."""

    model_config = ConfigDict(frozen=True)

    first: str
    last: str
    length: int

    def __str__(self) -> str:
        return self.first if self.length == 1 else f"{self.first} to {self.last}"


class Revision(BaseModel):
    model_config = ConfigDict(frozen=True)

    period: str
    old: float | None
    new: float | None


class Revisions(BaseModel):
    """A missing value counts as absent, so one that is filled in later is added."""

    model_config = ConfigDict(frozen=True)

    added: tuple[Revision, ...]
    removed: tuple[Revision, ...]
    changed: tuple[Revision, ...]
    notices: tuple[str, ...] = ()


def runs(mask: NDArray[np.bool_]) -> tuple[Ordinals, Ordinals]:
    """Where each run of True starts, and where it stops (one past its end)."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return edges[::2], edges[1::2]


def gaps(series: Series) -> list[Gap]:
    """Runs of missing periods between the first value and the last.

    Weekends are no gaps in business-daily data. Holidays are, as no calendar of them is known.
    """
    inside = series.trimmed().regular()
    return [
        Gap(
            first=format_period(series.frequency, inside.ordinals[start]),
            last=format_period(series.frequency, inside.ordinals[stop - 1]),
            length=int(stop - start),
        )
        for start, stop in zip(*runs(np.isnan(inside.values)), strict=True)
    ]


def revisions(old: Series, new: Series) -> Revisions:
    if old.frequency != new.frequency:
        raise InputError(
            f'"{old.name}" was {old.frequency} and is now {new.frequency}, so the two cannot be '
            "versions of one series. Save the new one under another name."
        )
    ordinals = np.union1d(old.ordinals, new.ordinals)
    before, after = old.at(ordinals), new.at(ordinals)
    had, has = ~np.isnan(before), ~np.isnan(after)

    def where(mask: NDArray[np.bool_]) -> tuple[Revision, ...]:
        periods = format_periods(new.frequency, ordinals[mask])
        return tuple(
            Revision(period=period, old=None if np.isnan(a) else a, new=None if np.isnan(b) else b)
            for period, a, b in zip(periods, before[mask], after[mask], strict=True)
        )

    notices = []
    if old.unit and new.unit and old.unit != new.unit:
        notices.append(f'The unit changed from "{old.unit}" to "{new.unit}".')
    return Revisions(
        added=where(has & ~had),
        removed=where(had & ~has),
        changed=where(had & has & (before != after)),
        notices=tuple(notices),
    )
