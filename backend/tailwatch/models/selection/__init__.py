"""Granting and a loan's outcome, fitted together, since only granted loans have an outcome."""

from typing import TYPE_CHECKING, Any

from tailwatch.models.selection.estimation import fit_probit, fit_survival
from tailwatch.models.selection.model import (
    SelectionModel,
    SelectionProbitModel,
    SelectionSurvivalModel,
)
from tailwatch.models.selection.scoring import ApplicantScores
from tailwatch.models.selection.spec import SelectionProbitSpec, SelectionSurvivalSpec

if TYPE_CHECKING:
    from tailwatch.models.selection.kinds import PROBIT_KIND, SURVIVAL_KIND
else:

    def __getattr__(name: str) -> Any:
        # The kinds hold the procedures of `models.lending`, which imports this package.
        if name not in ("PROBIT_KIND", "SURVIVAL_KIND"):
            raise AttributeError(name)
        from tailwatch.models.selection import kinds

        return getattr(kinds, name)


__all__ = [
    "PROBIT_KIND",
    "SURVIVAL_KIND",
    "ApplicantScores",
    "SelectionModel",
    "SelectionProbitModel",
    "SelectionProbitSpec",
    "SelectionSurvivalModel",
    "SelectionSurvivalSpec",
    "fit_probit",
    "fit_survival",
]
