"""The credit cycle: an aggregate default measure and the economy, tied by long-run relations."""

from tailwatch.models.kind import FitKind
from tailwatch.models.vecm import evaluation, inference
from tailwatch.models.vecm.estimation import fit
from tailwatch.models.vecm.model import VecmModel
from tailwatch.models.vecm.spec import VecmSpec

KIND = FitKind(
    VecmSpec,
    VecmModel,
    fit,
    inference.PROCEDURES | evaluation.PROCEDURES,
    takes_scenarios=True,
    gives_losses=True,
)

__all__ = ["KIND", "VecmModel", "VecmSpec", "fit"]
