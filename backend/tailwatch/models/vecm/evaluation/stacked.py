"""Reduced-rank regression on many samples at once.

It gives what `reduced_rank.estimate` does for each, less the split of α βᵀ, which a forecast does
not need. For samples this small, the calls cost far more than the arithmetic.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.models.timeseries.sample import Mask
from tailwatch.models.vecm.design import Design
from tailwatch.models.vecm.reduced_rank import periods_needed

_COLLINEAR = 1e-9


@dataclass(frozen=True, eq=False)
class Stacked:
    fitted: Mask
    """Which samples are long enough and not collinear. The rest holds only those."""
    long_run: Floats
    """(samples, equations, the design's levels)"""
    gamma: Floats
    covariance: Floats


def estimate_each(designs: Sequence[Design], rank: int) -> Stacked:
    short, long = designs[0].short_run.shape[1], designs[0].levels.shape[1]
    lengths, needed = np.array([len(each.ordinals) for each in designs]), periods_needed(designs[0])
    both = short + long
    # Rows of zeros change no regression.
    shape = len(designs), max(lengths.max(), needed), both + designs[0].differences.shape[1]
    whole = np.zeros(shape)
    for own, each, length in zip(whole, designs, lengths, strict=True):
        own[:length] = np.hstack([each.short_run, each.levels, each.differences])
    triangle = np.asarray(np.linalg.qr(whole, mode="r"))
    pivots = np.abs(np.diagonal(triangle, axis1=1, axis2=2))
    fitted = (lengths >= needed) & (pivots > _COLLINEAR * np.linalg.norm(triangle, axis=1)).all(1)
    triangle = triangle[fitted]
    of_differences = triangle[:, short:, both:]
    directions = np.linalg.svd(np.linalg.qr(of_differences)[0][:, :long])[0][..., :rank]
    explained = directions @ (directions.mT @ of_differences[:, :long])
    long_run = np.linalg.solve(triangle[:, short:both, short:both], explained)
    top = triangle[:, :short]
    gamma = np.linalg.solve(top[..., :short], top[..., both:] - top[..., short:both] @ long_run)
    left = of_differences.copy()
    left[:, :long] -= explained
    return Stacked(fitted, long_run.mT, gamma.mT, left.mT @ left / lengths[fitted, None, None])
