"""The joint law of the estimates of several least-squares equations with correlated residuals."""

from collections.abc import Sequence
from functools import reduce

import numpy as np
from scipy import linalg

from tailwatch.engine.arrays import Floats
from tailwatch.models.factor.correlation import square_root
from tailwatch.series.periods import Ordinals


def covariance_root(covariance: Floats) -> Floats:
    """R with RᵀR = covariance. It is taken of the correlations, so that units cost no digits."""
    spread = np.sqrt(np.diag(covariance))
    return np.asarray(square_root(covariance / np.outer(spread, spread)) * spread)


class JointErrors:
    """Of the coefficients, and of each residual's standard deviation. Correlations stay put."""

    def __init__(
        self, periods: Sequence[Ordinals], projectors: Sequence[Floats], covariance: Floats
    ) -> None:
        """Each projector, (terms, its periods), turns an equation's outcomes into its estimates."""
        every = reduce(np.union1d, periods)
        sizes = [len(each) for each in projectors]
        self._edges = np.cumsum(sizes)
        equation = np.repeat(np.arange(len(sizes)), sizes)
        present = np.array([np.isin(every, each) for each in periods])
        stacked = np.zeros((len(equation), len(every)))
        for number, projector in enumerate(projectors):
            stacked[np.ix_(equation == number, present[number])] = projector
        of_coefficients = covariance[np.ix_(equation, equation)] * (stacked @ stacked.T)

        # A standard deviation's relative error has the variance 1 / (2 · degrees of freedom).
        counts = present.sum(axis=1)
        weights = present / np.sqrt(2 * counts * (counts - sizes))[:, None]
        squared_correlation = covariance**2 / np.outer(np.diag(covariance), np.diag(covariance))
        of_scales = squared_correlation * (weights @ weights.T)
        self._root = covariance_root(linalg.block_diag(of_coefficients, of_scales))
        self.size = len(self._root)

    def draw(self, normals: Floats) -> tuple[list[Floats], Floats]:
        """What each equation's coefficients gain, and a factor on each one's residuals."""
        *moves, scales = np.split(normals @ self._root, self._edges, axis=1)
        return moves, np.abs(1 + scales)
