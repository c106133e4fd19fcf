"""TO BE WRITTEN: a page of contributions, from an exercise's tables."""

from collections.abc import Callable
from typing import Literal

import polars as pl
from pydantic import Field

from tailwatch.analysis.exercise.results import ExerciseResult
from tailwatch.analysis.results import Figure
from tailwatch.record import Record
from tailwatch.spec import Spec


class ContributionQuery(Spec):
    scenario: str | None = None
    """Left empty, the first."""
    bank: str | None = None
    """Left empty, contributions to the system's figures. Otherwise to that bank's own."""
    sector: str | None = None
    """Only the borrowers of this sector, with `by` as borrower."""
    by: str = "sector"
    """One of the page's `columns`."""
    sort: Literal["es", "var", "expected_loss", "exposure"] = "es"
    limit: int = Field(default=25, ge=1, le=1000)
    offset: int = Field(default=0, ge=0)


class Contribution(Record):
    label: str
    exposure: float
    expected_loss: Figure
    es: Figure
    var: Figure
    """Smoothed."""


class ContributionPage(Record):
    level: float
    columns: list[str]
    """What `by` may be: bank, sector, borrower, and the portfolios' other columns."""
    items: list[Contribution]
    total: int
    """The number of rows on all pages."""
    others: Contribution | None
    """The rows that are not on this page."""
    whole: Contribution
    notices: list[str]


def contributions(
    result: ExerciseResult, table: Callable[[str], pl.DataFrame], query: ContributionQuery
) -> ContributionPage:
    """`table` loads one of the exercise's tables by name."""
    raise NotImplementedError
