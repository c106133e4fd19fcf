"""Interval regression: a normal variable of which only the cell is seen.

In β/σ and 1/σ the log-likelihood is concave, so Newton's method finds its one peak if it has one.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from tailwatch.engine.arrays import Floats, Ints
from tailwatch.errors import InputError, Problem
from tailwatch.models.hazard.newton import Evaluation, maximise
from tailwatch.models.policy_rate.spec import PolicyRateSpec
from tailwatch.models.timeseries.regression import LEAST_SPARE_PERIODS

_COLLINEAR = 1e-6
_STILL_MOVING = 0.01
"""In σ. With no peak the gain fades, but each step still pushes some periods out by over 0.1."""


@dataclass(frozen=True, eq=False)
class Estimate:
    beta: Floats
    sigma: float
    covariance: Floats
    """Of β and then σ."""
    log_likelihood: float


def log_density(z: Floats) -> Floats:
    return np.asarray(-0.5 * (z**2 + np.log(2 * np.pi)))


def log_mass(low: Floats, high: Floats) -> Floats:
    """Of a standard normal. Mirrored into the left tail, where its digits are kept."""
    mirrored = low > 0
    near = special.log_ndtr(np.where(mirrored, -low, high))
    far = special.log_ndtr(np.where(mirrored, -high, low))
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(near + np.log(-np.expm1(far - near)))


def bounds(edges: Sequence[float], cells: Ints) -> tuple[Floats, Floats]:
    padded = np.array([-np.inf, *edges, np.inf])
    return padded[cells], padded[cells + 1]


def probabilities(spec: PolicyRateSpec, wanted: Floats, sigma: float) -> Floats:
    """(periods, 3): of a cut, a hold and a rise, given the change that the rule wants."""
    low, high = ((edge - wanted) / sigma for edge in bounds(spec.edges, np.array([spec.hold_cell])))
    return np.column_stack([special.ndtr(low), np.exp(log_mass(low, high)), special.ndtr(-high)])


def mean_within(low: Floats, high: Floats) -> Floats:
    """Of a standard normal that is known to lie between the two."""
    mass = log_mass(low, high)
    return np.asarray(np.exp(log_density(low) - mass) - np.exp(log_density(high) - mass))


def estimate(
    spec: PolicyRateSpec,
    names: Sequence[str],
    matrix: Floats,
    cells: Ints,
    offset: Floats,
    start: Estimate | None = None,
) -> Estimate:
    _refuse_unidentified(spec, names, matrix, cells)
    low, high = (edge + offset for edge in bounds(spec.edges, cells))
    has_low, has_high = np.isfinite(low), np.isfinite(high)
    # Each bound, in standard deviations from the mean, is one of these rows times θ.
    lower = np.column_stack([-matrix, np.where(has_low, low, 0)])
    upper = np.column_stack([-matrix, np.where(has_high, high, 0)])

    def objective(theta: Floats) -> Evaluation | None:
        if theta[-1] <= 0:
            return None
        a, b = lower @ theta, upper @ theta
        mass = log_mass(np.where(has_low, a, -np.inf), np.where(has_high, b, np.inf))
        if not np.isfinite(mass).all():
            return None
        at_a = np.exp(np.where(has_low, log_density(a) - mass, -np.inf))
        at_b = np.exp(np.where(has_high, log_density(b) - mass, -np.inf))
        scores = at_b[:, None] * upper - at_a[:, None] * lower
        hessian = (lower.T * (a * at_a)) @ lower - (upper.T * (b * at_b)) @ upper
        return Evaluation(float(mass.sum()), scores.sum(axis=0), hessian - scores.T @ scores)

    if start:
        beta, sigma = start.beta, start.sigma
    else:
        middle = (lower[:, -1] + upper[:, -1]) / (has_low.astype(int) + has_high)
        beta = np.linalg.lstsq(matrix, middle)[0]
        sigma = float(np.std(middle - matrix @ beta) + np.abs(spec.edges).max()) or 1.0
    peak = maximise(objective, np.append(beta, 1) / sigma)
    sides = np.vstack([lower[has_low], upper[has_high]])
    if (
        peak is None
        or not peak.converged
        or np.linalg.matrix_rank(sides / np.maximum(np.abs(sides).max(axis=0), 1e-300), rtol=1e-7)
        < len(peak.theta)
        or np.abs(sides @ peak.next_step).max() > _STILL_MOVING
    ):
        raise _unidentified(
            "The likelihood has no peak, so there are no estimates. Either some terms tell the "
            "cells apart without error, or nothing fixes sigma, as when no change falls between "
            "two edges. Use fewer terms, other edges or a longer sample."
        )
    sigma = float(1 / peak.theta[-1])
    beta = peak.theta[:-1] * sigma
    jacobian = sigma * np.eye(len(beta) + 1)
    jacobian[:, -1] = -sigma * np.append(beta, sigma)
    covariance = jacobian @ np.linalg.inv(-peak.at.hessian) @ jacobian.T
    return Estimate(beta, sigma, (covariance + covariance.T) / 2, peak.at.value)


def _refuse_unidentified(
    spec: PolicyRateSpec, names: Sequence[str], matrix: Floats, cells: Ints
) -> None:
    if len(matrix) < (least := len(names) + 1 + LEAST_SPARE_PERIODS):
        raise _unidentified(f"There are {len(matrix)} decisions, and the formula needs {least}.")
    if (filled := len(np.unique(cells))) == 1:
        raise _unidentified(
            "Every change of the rate falls in one cell. Check that the edges are in the rate's "
            "unit: a quarter of a point is 0.25 in per cent, and 0.0025 as a fraction."
        )
    if (
        filled == 2
        and spec.form == "change"
        and (cells.min(), cells.max())
        in (
            (0, 1),
            (len(spec.edges) - 1, len(spec.edges)),
        )
    ):
        raise _unidentified(
            "The changes fall in only two cells, with one edge between them, so sigma cannot be "
            "told from the coefficients. Add an edge among the moves seen, or lengthen the sample."
        )
    lengths = np.linalg.norm(matrix, axis=0)
    new = np.abs(np.diag(np.linalg.qr(matrix, mode="r"))) > _COLLINEAR * lengths
    if not new.all():
        raise _unidentified(
            f'"{names[int(new.argmin())]}" is constant, or follows from the terms before it, in '
            "the periods fitted. Take it out of the formula."
        )


def _unidentified(cause: str) -> InputError:
    return InputError(Problem(cause=cause, code="not_identified"))
