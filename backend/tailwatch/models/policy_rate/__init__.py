"""A central bank's rule for its rate, as an interval regression (Roszbach 1998, essay 4)."""

from tailwatch.models.kind import FitKind, Procedure
from tailwatch.models.policy_rate.estimation import fit
from tailwatch.models.policy_rate.model import PolicyRateModel
from tailwatch.models.policy_rate.rolling import (
    PolicyRateEvaluation,
    PolicyRateEvaluationSpec,
    evaluate,
)
from tailwatch.models.policy_rate.simulation import (
    PolicyRatePaths,
    PolicyRatePathsSpec,
    simulate_paths,
)
from tailwatch.models.policy_rate.spec import PolicyRateSpec

KIND = FitKind(
    PolicyRateSpec,
    PolicyRateModel,
    fit,
    {"out-of-sample": Procedure(PolicyRateEvaluationSpec, PolicyRateEvaluation, evaluate)},
    data="series",
)

__all__ = [
    "KIND",
    "PolicyRateEvaluation",
    "PolicyRateEvaluationSpec",
    "PolicyRateModel",
    "PolicyRatePaths",
    "PolicyRatePathsSpec",
    "PolicyRateSpec",
    "evaluate",
    "fit",
    "simulate_paths",
]
