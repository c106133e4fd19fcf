"""Merton's two equations, solved for all rows at once.

With K the discounted barrier, v and s the volatility of equity and assets over the horizon, and
d the distance to default,

    E = A N(d + s) − K N(d),    v E = s A N(d + s),    A = K exp(s d + s² / 2).

The first two give s = v E / (E + K N(d)), which leaves one equation in d. Its root has a known
bracket, so there is no starting value to go wrong.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from tailwatch.engine.arrays import Floats

SMALLEST_PD = 1e-300
"""Below it a float loses its digits, and the PD is given as zero."""
_NARROW = 1e-3
_TOLERANCES = {"xatol": 1e-12, "xrtol": 1e-13}


@dataclass(frozen=True, eq=False)
class Solution:
    """One value a row, and NaN where there is no solution."""

    assets: Floats
    volatility: Floats
    """Of the assets, a year."""
    distance: Floats
    """Infinite without debt."""

    @property
    def pd(self) -> Floats:
        pd = special.ndtr(-self.distance)
        return np.where(pd < SMALLEST_PD, 0.0, pd)


def solve(
    equity: Floats, volatility: Floats, barrier: Floats, rate: Floats, horizon: float
) -> Solution:
    """Equity and volatility are positive and the barrier is not negative. Rates are fractions."""
    from scipy.optimize.elementwise import find_root

    assets, own, distance = equity.copy(), volatility.copy(), np.full(len(equity), np.inf)
    owes = barrier > 0
    with np.errstate(all="ignore"):  # Whatever overflows ends as NaN, and is reported as unsolved.
        v = volatility[owes] * np.sqrt(horizon)
        log_ratio = np.log(equity[owes]) - np.log(barrier[owes]) + rate[owes] * horizon
        # Assets are at most E + K, and equity's elasticity keeps d + s above −v.
        highest = np.logaddexp(0, log_ratio) / (v * special.expit(log_ratio))
        bracket = (-2 * v - 1, 1.001 * highest + 1)
        root = find_root(_excess, bracket, args=(log_ratio, v), tolerances=_TOLERANCES)
        d = np.where(root.success, root.x, np.nan)
        odds = log_ratio - special.log_ndtr(d)
        distance[owes], own[owes] = d, volatility[owes] * special.expit(odds)
        log_delta = special.log_ndtr(d + v * special.expit(odds))
        assets[owes] = equity[owes] * np.exp(-special.log_expit(odds) - log_delta)
    solved = np.isfinite(assets) & (own > 0)
    return Solution(*(np.where(solved, each, np.nan) for each in (assets, own, distance)))


def _excess(d: Floats, log_ratio: Floats, v: Floats) -> Floats:
    """ln(A N(d + s) / (E + K N(d))), over s so that it keeps its size at any leverage."""
    log_survival = special.log_ndtr(d)
    odds = log_ratio - log_survival
    s = v * special.expit(odds)
    slope = (special.log_ndtr(d + s) - log_survival) / s
    # That difference cancels when s is tiny. Two-point Gauss quadrature is then exact to rounding.
    narrow = s < _NARROW
    middle, step = (d + s / 2)[narrow], s[narrow] / np.sqrt(12)
    slope[narrow] = (_mills(middle - step) + _mills(middle + step)) / 2
    return np.asarray(d + s / 2 + slope - np.logaddexp(0, odds) / s)


def _mills(x: Floats) -> Floats:
    """The derivative of ln N(x)."""
    return np.asarray(np.sqrt(2 / np.pi) / special.erfcx(-x / np.sqrt(2)))
