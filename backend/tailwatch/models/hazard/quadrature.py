"""Adaptive Gauss-Hermite nodes: each cell's lie around the peak of its own integrand."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy import special

from tailwatch.engine.arrays import Floats
from tailwatch.engine.links import Link
from tailwatch.models.hazard.links import log_probability
from tailwatch.models.hazard.outcomes import Points

_MOST_STEPS, _CLOSE = 200, 1e-7


def adaptive_nodes(
    points: Sequence[Points], link: Link, sigma: Floats, nodes: int
) -> tuple[Floats, Floats]:
    """(cells, nodes): standard normal effects, and log weights that include their density."""
    peak, width = _peaks(points, link, sigma)
    roots, log_weights = _rule(nodes)
    z = peak[:, None] + width[:, None] * roots
    return z, log_weights + np.log(width)[:, None] - z**2 / 2


@cache
def _rule(nodes: int) -> tuple[Floats, Floats]:
    roots, weights = special.roots_hermitenorm(nodes)
    return roots, np.log(weights) + roots**2 / 2 - np.log(2 * np.pi) / 2


def _peaks(points: Sequence[Points], link: Link, sigma: Floats) -> tuple[Floats, Floats]:
    """The integrand is log-concave, so Newton's steps are safe once held within a bracket."""
    z = np.zeros(len(sigma))
    low, high = z - np.inf, z + np.inf
    longest = 2 / np.maximum(np.abs(sigma), 1e-12)
    for _ in range(_MOST_STEPS):
        slope, bend = -z, np.ones(len(z))
        for each in points:
            index = each.index + (sigma * z)[each.cell]
            _, first, second = log_probability(link, each.outcomes.defaulted, index)
            slope = slope + sigma * each.by_cell(first)
            bend = bend - sigma**2 * np.minimum(each.by_cell(second), 0)
        step = np.clip(slope / bend, -longest, longest)
        moving = np.abs(step) * np.sqrt(bend) > _CLOSE
        if not moving.any():
            break
        low, high = np.where(slope > 0, z, low), np.where(slope < 0, z, high)
        z = z + step
        outside = moving & ((z <= low) | (z >= high))
        z[outside] = (low[outside] + high[outside]) / 2
    return z, 1 / np.sqrt(bend)
