"""Small cointegrated systems whose truth is known."""

import numpy as np

from tailwatch.models import vecm
from tailwatch.series import Frequency, Series, parse_period
from tailwatch.spec import parse

NAMES = ["a", "b", "c"]
CASES = ["none", "restricted-constant", "constant", "restricted-trend", "trend"]
BETA, ALPHA = np.array([1, -2, 0]), np.array([-0.3, 0.05, 0])


def cycle(periods, seed, alpha=ALPHA):
    """(periods, 3), in which a − 2b is stationary, and c neither takes part nor adjusts."""
    shocks = np.random.default_rng(seed).normal(size=(periods, 3))
    shocks = shocks @ np.array([[1, 0.3, 0.4], [0, 1, -0.2], [0, 0, 1]])
    levels, change = np.zeros((periods, 3)), np.zeros(3)
    for now in range(1, periods):
        change = alpha * (BETA @ levels[now - 1]) + 0.2 * change + shocks[now]
        levels[now] = levels[now - 1] + change
    return levels


def as_series(levels, unit=None):
    ordinals = parse_period(Frequency.QUARTERLY, "1960Q1") + np.arange(len(levels))
    return {
        name: Series(name, Frequency.QUARTERLY, ordinals, column, unit=unit)
        for name, column in zip(NAMES, levels.T, strict=False)
    }


def spec_of(**changes):
    return parse(vecm.VecmSpec, {"variables": NAMES, "lags": [1], "rank": 1} | changes)


def fit(levels, **changes):
    return vecm.fit(spec_of(**changes), as_series(levels))
