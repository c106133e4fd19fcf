"""The two models as the rest of the program sees them."""

from tailwatch.models.kind import FitKind
from tailwatch.models.lending import PROBIT_PROCEDURES, SURVIVAL_PROCEDURES
from tailwatch.models.selection.estimation import fit_probit, fit_survival
from tailwatch.models.selection.model import SelectionProbitModel, SelectionSurvivalModel
from tailwatch.models.selection.spec import SelectionProbitSpec, SelectionSurvivalSpec

PROBIT_KIND = FitKind(
    SelectionProbitSpec, SelectionProbitModel, fit_probit, PROBIT_PROCEDURES, data="history"
)
SURVIVAL_KIND = FitKind(
    SelectionSurvivalSpec, SelectionSurvivalModel, fit_survival, SURVIVAL_PROCEDURES, data="history"
)
