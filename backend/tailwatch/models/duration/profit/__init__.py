"""Expected profit per loan, from its duration and its terms."""

from tailwatch.models.duration.profit.procedure import applicants_profit, profit
from tailwatch.models.duration.profit.results import ProfitResult
from tailwatch.models.duration.profit.terms import ProfitTerms

__all__ = ["ProfitResult", "ProfitTerms", "applicants_profit", "profit"]
