"""Expected profit. Amounts are present values when the loan is granted, in its currency."""

from typing import Literal

from tailwatch.models.duration.profit.terms import ProfitTerms
from tailwatch.models.duration.results import FiniteRecord
from tailwatch.models.timeseries.results import Caution

LEVELS = (0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99)


class ProfitSpread(FiniteRecord):
    mean: float
    standard_deviation: float
    share_below_zero: float
    percentiles: dict[str, float]
    """By level, such as "0.05"."""
    edges: list[float]
    shares: list[float]
    """Between the edges."""


class ProfitByMonth(FiniteRecord):
    """From month 1 to the term."""

    repaid: list[float]
    """The profit on a loan of the mean amount that is repaid in that month."""
    defaulted: list[float]
    repaid_share: list[float]
    """Of all loans. The last holds those that run to the term."""
    defaulted_share: list[float]


class ProfitResult(FiniteRecord):
    format_version: Literal[1] = 1
    terms: ProfitTerms
    """With the exit and the time unit that were used."""
    loans: int
    mean_amount: float
    median_amount: float
    expected_profit: float
    """Per loan, over durations and exits."""
    profit_at_mean_duration: float
    """Per loan, were each repaid after exactly its expected months."""
    profit_without_defaults: float
    """Per loan, over durations, were every exit a repayment."""
    expected_months: float
    default_probability: float
    break_even_month: int | None
    """For a repaid loan of the mean amount. Empty if it never breaks even."""
    median_break_even_month: int | None
    """For one of the median amount."""
    default_break_even_month: int | None
    """For a defaulted loan of the mean amount."""
    across_loans: ProfitSpread
    """Of each loan's expected profit."""
    across_outcomes: ProfitSpread
    """Of what a loan picked at random turns out to earn."""
    by_month: ProfitByMonth
    notices: tuple[str, ...]
    warnings: tuple[Caution, ...]
