"""What a Merton calculation gives."""

from dataclasses import dataclass
from typing import Literal

import polars as pl

from tailwatch.models.merton.spec import MertonSpec, Statistic
from tailwatch.models.timeseries.results import Caution
from tailwatch.record import Record
from tailwatch.series import Series, StoredSeries

NOT_EDF = (
    "This is not Moody's EDF, which maps the distance to default to observed default rates. These "
    "are risk-neutral PDs from the normal distribution: follow their movements, not their level."
)
MOST_UNSOLVED_LISTED = 1000


class MertonUnsolved(Record):
    row: int
    firm: str | None
    date: str | None
    problem: str


class MertonPeriod(Record):
    """The firms behind the series of all firms."""

    period: str
    firms: int
    entered: int
    left: int
    """Both since the last period that had firms."""
    median_distance: float | None
    """Null if at least half of the firms have no debt."""


class MertonResult(Record):
    format_version: Literal[1] = 1
    spec: MertonSpec
    """With every column and unit settled, so it repeats the calculation."""
    rows: int
    firms: int
    """In the series."""
    series: list[StoredSeries]
    periods: list[MertonPeriod]
    unsolved_count: int
    unsolved: list[MertonUnsolved]
    """The first 1,000. The table of firms has them all."""
    warnings: list[Caution]
    notices: list[str]


@dataclass(frozen=True, eq=False)
class Calculation:
    result: MertonResult
    series: dict[tuple[str | None, Statistic], Series]
    """By group, with None for all firms, and statistic."""
    firms: pl.DataFrame
    """A row for each of the table's, in its order."""
