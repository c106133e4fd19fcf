"""The standard errors of a VECM's coefficients, corrected for degrees of freedom."""

import numpy as np
from scipy import special

from tailwatch.engine.arrays import Floats
from tailwatch.models.timeseries.results import Coefficient
from tailwatch.models.var.design import unexplained
from tailwatch.models.vecm import terms
from tailwatch.models.vecm.design import Design
from tailwatch.models.vecm.reduced_rank import Estimates
from tailwatch.models.vecm.spec import VecmSpec


def coefficients(spec: VecmSpec, design: Design, found: Estimates) -> dict[str, Coefficient]:
    # β converges faster than the rest, whose errors are therefore those of least squares given β.
    of_equations = np.outer(
        np.sqrt(np.diag(found.covariance)), _spreads(design.regressors(found.beta))
    )
    errors = terms.by_name(spec, beta_errors(design, found), of_equations)
    estimates = terms.by_name(spec, found.beta, np.hstack([found.alpha, found.gamma]))
    return {
        key: Coefficient(
            estimate=value,
            se=errors[key],
            p_value=2 * special.stdtr(found.spare, -abs(value / errors[key])),
        )
        for key, value in estimates.items()
    }


def beta_errors(design: Design, found: Estimates) -> Floats:
    """Shaped like β, from its mixed normal law. They are 0 in the rows that normalise it."""
    rank, errors = found.beta.shape[1], np.zeros_like(found.beta)
    pull = np.linalg.solve(np.linalg.cholesky(found.covariance), found.alpha)
    free = unexplained(design.levels[:, rank:], design.short_run)
    errors[rank:] = np.outer(_spreads(free), _spreads(pull))
    return errors


def _spreads(matrix: Floats) -> Floats:
    """The roots of the diagonal of (XᵀX)⁻¹."""
    sizes = np.linalg.norm(matrix, axis=0)
    inverse = np.linalg.inv(np.linalg.qr(matrix / sizes, mode="r"))
    return np.asarray(np.linalg.norm(inverse, axis=1) / sizes)
