"""The time until a loan defaults or is prepaid, and the profit that follows from it."""

from tailwatch.models.duration import profit
from tailwatch.models.duration.estimation import fit
from tailwatch.models.duration.model import DurationModel
from tailwatch.models.duration.spec import DurationSpec
from tailwatch.models.kind import FitKind, Procedure

KIND = FitKind(
    DurationSpec,
    DurationModel,
    fit,
    {"profit": Procedure(profit.ProfitTerms, profit.ProfitResult, profit.profit)},
    data="history",
)

__all__ = ["KIND", "DurationModel", "DurationSpec", "fit"]
