"""The residuals' covariance across sectors whose samples are short and unequal."""

from dataclasses import dataclass

import numpy as np

from tailwatch.engine.arrays import Floats, Ints
from tailwatch.models.factor.correlation import nearest_correlation

LEAST_OVERLAP = 8
SMALLEST_EIGENVALUE = 1e-6


@dataclass(frozen=True, eq=False)
class Correlations:
    observed: Floats
    """NaN for a pair with too few periods in common."""
    used: Floats
    overlap: Ints
    shrinkage: float
    repair: float
    """The most that a correlation was moved to make the matrix positive definite."""


def correlations(residuals: Floats, shrinkage: float | None) -> Correlations:
    """(periods, sectors), with NaN where a sector was not fitted.

    They are drawn to their average, not to zero, which would thin the tail of the losses. The
    weight is the correlations' sampling variance over their squared distance from that average.
    """
    present, filled = (~np.isnan(residuals)).astype(np.int64), np.nan_to_num(residuals)
    overlap, squares = present.T @ present, (filled**2).T @ present
    diagonal = np.eye(len(overlap), dtype=bool)
    known = (overlap >= LEAST_OVERLAP) & ~diagonal
    with np.errstate(divide="ignore", invalid="ignore"):
        observed = np.where(known, filled.T @ filled / np.sqrt(squares * squares.T), np.nan)
    average = float(np.average(observed[known], weights=overlap[known])) if known.any() else 0.0
    if shrinkage is None:
        noise = np.sum((1 - observed[known] ** 2) ** 2 / (overlap[known] - 1))
        distance = np.sum((observed[known] - average) ** 2)
        shrinkage = min(1.0, float(noise / distance)) if distance > 1e-20 else 0.0
    shrunk = np.where(known, observed + shrinkage * (average - observed), average)
    shrunk[diagonal] = observed[diagonal] = 1.0
    used = shrunk if np.linalg.eigvalsh(shrunk)[0] >= 0 else nearest_correlation(shrunk)
    if (lack := SMALLEST_EIGENVALUE - np.linalg.eigvalsh(used)[0]) > 0:
        used = (used + lack * diagonal) / (1 + lack)
    return Correlations(observed, used, overlap, shrinkage, float(np.abs(used - shrunk).max()))


def log_density(residuals: Floats, covariance: Floats) -> float:
    """Normal, and in each period for the sectors that were fitted in it."""
    total = 0.0
    for row in residuals:
        present = ~np.isnan(row)
        part, values = covariance[np.ix_(present, present)], row[present]
        total += np.linalg.slogdet(2 * np.pi * part)[1] + values @ np.linalg.solve(part, values)
    return -float(total) / 2
