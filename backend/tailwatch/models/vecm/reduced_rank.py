"""Johansen's reduced-rank regression, by QR and singular values so that units cost no digits."""

from dataclasses import dataclass

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError
from tailwatch.models.vecm.design import Design

LEAST_SPARE_PERIODS = 3
_COLLINEAR = 1e-7
"""Its square must still show in 1 minus an eigenvalue."""


@dataclass(frozen=True, eq=False)
class Estimates:
    eigenvalues: Floats
    """(variables,), largest first."""
    beta: Floats
    """(the design's levels, rank), whose first rows are the identity."""
    alpha: Floats
    """(variables, rank)"""
    gamma: Floats
    """(variables, the design's short-run terms)"""
    residuals: Floats

    @property
    def spare(self) -> int:
        """Each equation's degrees of freedom, given β."""
        return len(self.residuals) - len(self.gamma.T) - len(self.alpha.T)

    @property
    def covariance(self) -> Floats:
        return self.residuals.T @ self.residuals / self.spare


def periods_needed(design: Design) -> int:
    parts = (design.short_run, design.levels, design.differences)
    return sum(each.shape[1] for each in parts) + LEAST_SPARE_PERIODS


def estimate(design: Design, rank: int) -> Estimates:
    whole = np.hstack([design.short_run, design.levels, design.differences])
    if len(whole) < (needed := periods_needed(design)):
        raise InputError(
            f"The model has {len(whole)} complete periods, but needs at least {needed}. Use fewer "
            "lags or variables, or a longer sample."
        )
    sizes = np.linalg.norm(whole, axis=0)
    triangle = np.linalg.qr(whole / np.where(sizes > 0, sizes, 1), mode="r")
    if (np.abs(np.diag(triangle)) < _COLLINEAR).any():
        raise InputError(
            "In the periods fitted, a variable is constant, changes by the same amount every "
            "period, or follows exactly from the others. Remove it."
        )
    triangle = triangle * sizes
    short, long = design.short_run.shape[1], design.levels.shape[1]
    # Below the short-run rows, the triangle holds the residuals of both sides on those terms.
    of_levels = triangle[short : short + long, short : short + long]
    of_differences = triangle[short:, short + long :]
    directions, correlations, _ = np.linalg.svd(np.linalg.qr(of_differences)[0][:long])
    vectors = np.linalg.solve(of_levels, directions[:, :rank])
    loadings = of_differences[:long].T @ directions[:, :rank]
    leading = vectors[:rank]
    if rank and np.linalg.cond(leading * sizes[short : short + rank, None]) > 1 / _COLLINEAR:
        raise InputError(
            f"The long-run relations cannot be normalised on the first {rank} variables. "
            "Put others first."
        )
    beta, alpha = np.linalg.solve(leading.T, vectors.T).T, loadings @ leading.T
    beta[:rank] = np.eye(rank)
    long_run, top = beta @ alpha.T, triangle[:short]
    left = top[:, short + long :] - top[:, short : short + long] @ long_run
    gamma = np.linalg.solve(top[:, :short], left)
    residuals = design.differences - design.levels @ long_run - design.short_run @ gamma
    return Estimates(correlations**2, beta, alpha, gamma.T, residuals)
