"""A VECM written as a VAR in levels, which is how it is run forward."""

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.models.var.system import VarSystem
from tailwatch.models.vecm.design import CONSTANT, RESTRICTED, TREND, UNRESTRICTED
from tailwatch.models.vecm.spec import VecmSpec
from tailwatch.series.periods import Ordinals


class LevelsVar(VarSystem):
    matrix: list[list[float]]
    slope: list[float]
    origin: int

    def estimates(self) -> Floats:
        return np.array(self.matrix)

    def trend(self, ordinals: Ordinals) -> Floats:
        return np.outer(ordinals - self.origin, self.slope)


def in_levels(spec: VecmSpec, long_run: Floats, gamma: Floats) -> tuple[Floats, Floats]:
    """(..., equations, terms of the VAR in levels), and each equation's slope in time.

    `long_run` is α βᵀ. Both arguments may have leading axes.
    """
    size, leading = len(spec.names), long_run.shape[:-1]
    free = UNRESTRICTED[spec.deterministic]
    steady = {term: gamma[..., at] for at, term in enumerate(free)}
    for term in RESTRICTED[spec.deterministic]:
        steady[term] = long_run[..., size]
    lags = np.zeros((*leading, spec.order, size))
    lags[..., 0, :] = np.eye(size) + long_run[..., :size]
    for at, lag in enumerate(spec.lags):
        block = gamma[..., len(free) + at * size : len(free) + (at + 1) * size]
        lags[..., lag - 1, :] += block
        lags[..., lag, :] -= block
    constant, slope = (steady.get(term, np.zeros(leading)) for term in (CONSTANT, TREND))
    return np.concatenate([constant[..., None], lags.reshape(*leading, -1)], axis=-1), slope
