"""Profile-likelihood intervals for the standard deviations."""

from dataclasses import replace

import numpy as np
from scipy import special

from tailwatch.engine.arrays import Floats, sum_by
from tailwatch.models.hazard.likelihood import Integrated, Likelihood
from tailwatch.models.hazard.links import log_probability
from tailwatch.models.hazard.newton import Evaluation, Objective, Peak, maximise
from tailwatch.models.hazard.outcomes import GRID_STEP, Outcomes

LEVEL = 0.95
MOST_ROWS_REFITTED = 2000
HIGHEST_SIGMA = 5.0
_WIDE_SIGMA, _NODES_FOR_WIDE = 2.5, 101
_ROOT = float(special.ndtri((1 + LEVEL) / 2))
_MOST_FAILURES, _MOST_STEPS = 3, 15
_MOST_TRIALS, _CLOSE, _GRID_STEPS_IN_BIN = 30, 1e-3, 4


def sigma_interval(
    likelihood: Likelihood, peak: Peak, which: int
) -> tuple[float | None, float | None]:
    """An end is None where the data sets no limit, or it could not be found."""
    rows = sum(len(each.count) for each in likelihood.outcomes)
    objective = likelihood if rows <= MOST_ROWS_REFITTED else _condensed(likelihood, peak, which)
    place = likelihood.coefficients + which
    lower = _end(objective, peak, place, -1) if peak.theta[place] > 0 else 0.0
    upper = _end(objective, peak, place, 1)
    if likelihood.nodes < _NODES_FOR_WIDE and (upper is None or upper > _WIDE_SIGMA):
        # The fit's nodes were checked at its own σ, and a much wider effect needs more.
        return lower, sigma_interval(replace(likelihood, nodes=_NODES_FOR_WIDE), peak, which)[1]
    return lower, upper


def _end(objective: Objective, peak: Peak, place: int, side: int) -> float | None:
    """Newton's method on the root of the deviance, which is nearly straight in σ."""
    theta, hessian = peak.theta, peak.at.hessian
    others = np.arange(len(theta)) != place
    error = np.sqrt(-np.linalg.inv(hessian)[place, place])
    inside, outside = float(theta[place]), None
    limit = 0.0 if side < 0 else max(HIGHEST_SIGMA, 2 * inside)
    sigma, failures = inside + side * min(_ROOT * error, 1.0), 0
    for _ in range(_MOST_TRIALS):
        sigma = max(sigma, limit) if side < 0 else min(sigma, limit)
        drift = np.linalg.lstsq(-hessian[np.ix_(others, others)], hessian[others, place])[0]
        start = theta[others] + drift * (sigma - theta[place])
        found = _best_at(objective, place, sigma, start)
        if found is None:
            sigma, failures = (sigma + inside) / 2, failures + 1
            if failures > _MOST_FAILURES:
                break
            continue
        theta, at = found
        hessian, root = at.hessian, np.sqrt(max(2 * (peak.at.value - at.value), 0.0))
        if abs(root - _ROOT) < _CLOSE:
            return sigma
        if root < _ROOT and sigma == limit:
            return 0.0 if side < 0 else None
        inside, outside = (sigma, outside) if root < _ROOT else (inside, sigma)
        slope = -side * at.gradient[place] / max(root, 1e-9)
        sigma += side * float(np.clip((_ROOT - root) / max(slope, 1e-9), -1, 1))
        if outside is not None and not min(inside, outside) < sigma < max(inside, outside):
            sigma = (inside + outside) / 2
    return None


def _best_at(
    objective: Objective, place: int, sigma: float, start: Floats
) -> tuple[Floats, Evaluation] | None:
    others = np.arange(len(start) + 1) != place
    whole: dict[bytes, Evaluation] = {}

    def held(free: Floats) -> Evaluation | None:
        at = objective(np.insert(free, place, sigma))
        if at is None:
            return None
        whole[free.tobytes()] = at
        return Evaluation(at.value, at.gradient[others], at.hessian[np.ix_(others, others)])

    best = maximise(held, start, tolerance=1e-4, most_steps=_MOST_STEPS)
    if best is None or not best.converged:
        return None
    return np.insert(best.theta, place, sigma), whole[best.theta.tobytes()]


def _condensed(likelihood: Likelihood, peak: Peak, which: int) -> Objective:
    """A likelihood that is quick to refit, and equals the whole one to second order at the peak.

    The cells that have this σ keep their integrals, with their rows gathered in bins that move
    with the cell's mean covariates. What that leaves out is close to quadratic, and is added so.
    """
    assert isinstance(peak.at, Integrated)
    size, periods, link = likelihood.coefficients, likelihood.periods, likelihood.link
    segments = np.flatnonzero(likelihood.sigma_of_segment == which)
    first, cells = segments[0] * periods, (segments[-1] - segments[0] + 1) * periods
    beta, effect = peak.theta[:size], peak.at.effect[first : first + cells]
    centres, information, bins = np.zeros((cells, size)), np.full(cells, 1e-300), []
    for each in likelihood.outcomes:
        inside = slice(*np.searchsorted(each.cell, [first, first + cells]))
        matrix, cell, count = each.matrix[inside], each.cell[inside] - first, each.count[inside]
        index = matrix @ beta + effect[cell]
        _, slope, bend = log_probability(link, each.defaulted, index)
        weight, pull = -count * bend, count * slope
        information += sum_by(cell, weight, cells)
        bounds = np.searchsorted(cell, np.arange(cells + 1))
        for at in range(cells):
            centres[at] += weight[bounds[at] : bounds[at + 1]] @ matrix[bounds[at] : bounds[at + 1]]
        step = np.floor(index.clip(-40, 40) / (_GRID_STEPS_IN_BIN * GRID_STEP[link]))
        keys, key = np.unique(cell * 1000 + step.astype(np.int64) + 500, return_inverse=True)
        total = sum_by(key, pull, len(keys))
        kept = np.abs(total) > 1e-100
        middle = sum_by(key, pull * index, len(keys))[kept] / total[kept]
        number = total[kept] / log_probability(link, each.defaulted, middle)[1]
        bins.append((each.defaulted, keys[kept] // 1000, middle, number))
    centres /= information[:, None]
    moved = centres @ beta + effect
    outcomes = tuple(
        Outcomes(defaulted, centres[cell], number, cell, middle - moved[cell])
        for defaulted, cell, middle, number in bins
    )
    own = np.where(likelihood.sigma_of_segment == which, 0, -1)[segments[0] : segments[-1] + 1]
    small = replace(likelihood, outcomes=outcomes, sigma_of_segment=own)
    places = [*range(size), size + which, *([len(peak.theta) - 1] * likelihood.persistent)]
    return _with_remainder(small, peak, places, size + which)


def _with_remainder(small: Likelihood, peak: Peak, places: list[int], profiled: int) -> Objective:
    block, base = np.ix_(places, places), small(peak.theta[places])
    if base is None:
        return lambda _: None
    slope, bend = peak.at.gradient.copy(), peak.at.hessian.copy()
    slope[places] -= base.gradient
    bend[block] -= base.hessian
    slope[profiled] = bend[profiled] = bend[:, profiled] = 0.0

    def objective(theta: Floats) -> Evaluation | None:
        at, move = small(theta[places]), theta - peak.theta
        if at is None:
            return None
        gradient, hessian = slope + bend @ move, bend.copy()
        gradient[places] += at.gradient
        hessian[block] += at.hessian
        value = peak.at.value + at.value - base.value + move @ (slope + bend @ move / 2)
        return Evaluation(float(value), gradient, hessian)

    return objective
