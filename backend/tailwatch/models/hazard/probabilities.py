"""Default probabilities with the effects integrated out."""

import numpy as np
from scipy import optimize

from tailwatch.engine.arrays import Floats, Ints
from tailwatch.engine.links import Link

_ROWS_AT_ONCE, _TABLE_POINTS = 2048, 4001


def normal_grid(sigma: float, persistence: float = 0.0) -> tuple[Floats, Floats]:
    """Even steps suit a wide effect, where Gauss-Hermite nodes would straddle the link's bend."""
    if sigma == 0:
        return np.zeros(1), np.ones(1)
    step = min(0.6, 0.4 / sigma, 0.6 * np.sqrt(1 - persistence**2))
    half = np.ceil((7 + min(2 * sigma, 5)) / step)
    z = step * np.arange(-half, half + 1)
    weights = np.exp(-(z**2) / 2)
    return z, weights / weights.sum()


def period_pds(link: Link, index: Floats, sigma: float, persistence: float = 0.0) -> Floats:
    """(rows, periods): the PD in each period of a loan that has survived until then.

    Survival is evidence of a mild effect, which matters for later periods if effects persist.
    """
    z, prior = normal_grid(sigma, persistence)
    moves = np.exp(-((z - persistence * z[:, None]) ** 2) / (2 * (1 - persistence**2)))
    moves /= moves.sum(axis=1, keepdims=True)
    found = np.empty_like(index)
    for start in range(0, len(index), _ROWS_AT_ONCE):
        rows, weights = slice(start, start + _ROWS_AT_ONCE), prior
        for period in range(index.shape[1]):
            hazard = link.hazard(index[rows, period, None] + sigma * z)
            found[rows, period] = (weights * -np.expm1(-hazard)).sum(axis=1)
            if persistence:
                weights = (weights * np.exp(-hazard)) @ moves
                weights /= weights.sum(axis=1, keepdims=True)
    return found.clip(0, 1)


class PdCurves:
    """Each segment's PD as a table over the index, for the many rows of a history."""

    def __init__(self, link: Link, sigmas: Floats, segment: Ints) -> None:
        reach = (9 if link is Link.PROBIT else 35) * np.sqrt(1 + sigmas.max() ** 2 / 4)
        self._grid = np.linspace(-reach, reach, _TABLE_POINTS)
        distinct, which = np.unique(sigmas, return_inverse=True)
        tables = [period_pds(link, self._grid[:, None], each)[:, 0] for each in distinct]
        self._logs = np.log(np.maximum(tables, 1e-300))
        self._origin = which[segment] * _TABLE_POINTS

    def _place(self, index: Floats) -> tuple[Ints, Floats]:
        place = (index - self._grid[0]) / (self._grid[1] - self._grid[0])
        place = place.clip(0, _TABLE_POINTS - 1.000001)
        below = place.astype(np.int64)
        return below + self._origin, place - below

    def pd(self, index: Floats) -> Floats:
        below, share = self._place(index)
        logs = self._logs.ravel()
        return np.asarray(np.exp(logs[below] + share * np.diff(logs)[below]))

    def means(self, index: Floats, weights: Floats, moves: Floats) -> Floats:
        """The mean PD if every row's index moved by each of these amounts."""
        below, share = self._place(index)
        size = self._logs.size
        mass = np.bincount(below, weights * (1 - share), size)
        mass = (mass + np.bincount(below + 1, weights * share, size)).reshape(self._logs.shape)
        totals = [
            sum(
                row @ np.exp(np.interp(self._grid + move, self._grid, logs))
                for row, logs in zip(mass, self._logs, strict=True)
            )
            for move in moves
        ]
        return np.asarray(np.array(totals) / weights.sum())


def default_correlation(link: Link, sigma: float, pd: float) -> float:
    """Of two loans in one segment and period that both have this PD."""
    if sigma == 0 or not 1e-12 < pd < 1 - 1e-12:
        return 0.0
    z, weights = normal_grid(sigma)
    index = optimize.brentq(lambda at: link.probability(at + sigma * z) @ weights - pd, -400, 400)
    return float((link.probability(index + sigma * z) - pd) ** 2 @ weights / (pd * (1 - pd)))
