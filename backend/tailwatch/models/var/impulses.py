"""How each variable answers a shock to each, with bootstrap bands."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from pydantic import Field

from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError
from tailwatch.models.var.design import design_of, fit_equations, free_columns, lag_matrices
from tailwatch.models.var.dynamics import MOST_PERIODS
from tailwatch.models.var.model import VarModel
from tailwatch.record import Record
from tailwatch.spec import Spec


class ImpulseSpec(Spec):
    horizon: int = Field(default=20, ge=1, le=MOST_PERIODS)
    shock: Literal["orthogonal", "unit"] = "orthogonal"
    """Orthogonal: one standard deviation, which moves the variables listed later at once.
    Unit: one unit of the variable, and nothing else at once."""
    coverage: float = Field(default=0.95, ge=0.5, le=0.99)
    draws: int = Field(default=1000, ge=100, le=5000)
    seed: int = Field(default=1, ge=0)


class Response(Record):
    """From the period of the shock on."""

    estimate: list[float]
    lower: list[float]
    upper: list[float]


class ImpulseResponses(Record):
    spec: ImpulseSpec
    responses: dict[str, dict[str, Response]]
    """By the variable shocked, then by the one that answers."""


def impulse_responses(model: VarModel, spec: ImpulseSpec | None = None) -> ImpulseResponses:
    spec = spec or ImpulseSpec()
    estimates, covariances = _resampled(model, spec)
    matrices = lag_matrices(model.spec, np.concatenate([model.estimates()[None], estimates]))
    covariances = np.concatenate([np.array([model.covariance]), covariances])
    return responses_of(model.spec.names, matrices, covariances, spec)


def responses_of(
    names: Sequence[str], matrices: Floats, covariances: Floats, spec: ImpulseSpec
) -> ImpulseResponses:
    """(1 + draws, lags, n, n) and (1 + draws, n, n): the estimates, then their bootstrap draws."""
    impact = np.broadcast_to(np.eye(len(names)), covariances.shape)
    if spec.shock == "orthogonal":
        try:
            impact = np.asarray(np.linalg.cholesky(covariances), dtype=np.float64)
        except np.linalg.LinAlgError:
            raise InputError("The sample is too short for bands on orthogonal shocks.") from None
    recent, summaries = [impact], []
    for _ in range(spec.horizon + 1):
        now = recent[0]
        tails = [(1 - spec.coverage) / 2, (1 + spec.coverage) / 2]
        summaries.append([now[0], *np.quantile(now[1:], tails, axis=0)])
        following = np.sum([matrices[:, lag] @ each for lag, each in enumerate(recent)], axis=0)
        recent = [following, *recent][: matrices.shape[1]]
    estimate, lower, upper = np.array(summaries).transpose(1, 3, 2, 0).tolist()
    responses = {
        shocked: {
            name: Response(estimate=estimate[i][j], lower=lower[i][j], upper=upper[i][j])
            for j, name in enumerate(names)
        }
        for i, shocked in enumerate(names)
    }
    return ImpulseResponses(spec=spec, responses=responses)


def _resampled(model: VarModel, spec: ImpulseSpec) -> tuple[Floats, Floats]:
    """Coefficients and covariances from residuals drawn anew.

    The regressors stay as they are, so gaps and periods left out need no filling in.
    """
    design = design_of(model.spec, model.history(), model.spec.lags)
    periods, size = design.outcomes.shape
    rows = np.random.default_rng(spec.seed).integers(periods, size=(spec.draws, periods))
    estimates = np.tile(model.estimates(), (spec.draws, 1, 1))
    scaled = np.empty((spec.draws, size, periods))
    for index, fitted in enumerate(fit_equations(model.spec, design)):
        columns = free_columns(model.spec, model.spec.names[index])
        centred = fitted.residuals - fitted.residuals.mean()
        noise = centred[rows] * np.sqrt(periods / fitted.spare)
        errors = noise @ fitted.projector.T
        estimates[:, index, columns] += errors
        residuals = noise - errors @ design.regressors[:, columns].T
        scaled[:, index] = residuals / np.sqrt(fitted.spare)
    return estimates, scaled @ scaled.swapaxes(1, 2)
