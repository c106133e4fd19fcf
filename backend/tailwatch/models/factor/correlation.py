"""Asset correlations by Basel's rule, and the repair and factoring of correlation matrices."""

import numpy as np

from tailwatch.engine.arrays import Floats

EIGENVALUE_TOLERANCE = 1e-9
OFFERED_DECIMALS = 4


def basel_corporate(pd: Floats) -> Floats:
    """From 24% for the safest borrowers to 12% for the riskiest, without the size adjustment."""
    risky = np.expm1(-50 * pd) / np.expm1(-50.0)
    return np.asarray(0.12 * risky + 0.24 * (1 - risky))


def is_positive_semidefinite(matrix: Floats) -> bool:
    return bool(np.linalg.eigvalsh(matrix)[0] >= -EIGENVALUE_TOLERANCE)


def nearest_correlation(matrix: Floats) -> Floats:
    """The nearest valid matrix by Higham's (2002) alternating projections, rounded to be typed."""
    nearest, correction = matrix.copy(), np.zeros_like(matrix)
    for _ in range(1000):
        corrected = nearest - correction
        projected = _with_eigenvalues(corrected, power=1.0)
        correction = projected - corrected
        previous, nearest = nearest, projected
        np.fill_diagonal(nearest, 1.0)
        if np.abs(nearest - previous).max() < 1e-10:
            break
    # The nearest matrix lies on the boundary, so rounding can push it out again.
    shrink = 0.0
    while True:
        rounded = np.round((1 - shrink) * (nearest + nearest.T) / 2, OFFERED_DECIMALS)
        np.fill_diagonal(rounded, 1.0)
        if is_positive_semidefinite(rounded):
            return rounded
        shrink = min(2 * shrink + 1e-5, 1.0)


def square_root(matrix: Floats) -> Floats:
    """The symmetric root. Unlike Cholesky's it takes singular matrices, and it is unique."""
    return _with_eigenvalues(matrix, power=0.5)


def _with_eigenvalues(matrix: Floats, power: float) -> Floats:
    values, vectors = np.linalg.eigh(matrix)
    kept = np.where(values > 1e-13, values, 0.0)
    return np.asarray((vectors * kept**power) @ vectors.T)
