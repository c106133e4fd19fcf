"""A generated economy whose parameters are known."""

import numpy as np
from scipy.special import expit

from tailwatch.series import Frequency, Series

INTERCEPT = np.array([0.5, 0.3])
LAGS = np.array([[[0.5, -0.2], [0.15, 0.7]], [[0.1, 0.05], [-0.1, 0.1]]])
COVARIANCE = np.array([[0.5, 0.12], [0.12, 0.2]])
# The intercept, the own lag, gdp, and rate one period earlier.
SECTORS = {"retail": [-2.0, 0.6, -0.15, 0.08], "building": [-2.6, 0.4, -0.3, 0.0]}
RESIDUAL_COVARIANCE = np.array([[0.01, 0.009], [0.009, 0.0225]])
LAST = 2024 * 4 + 3
"""2024Q4"""


def quarterly(name, values, last=LAST, **described):
    ordinals = np.arange(last - len(values), last) + 1
    return Series(name, Frequency.QUARTERLY, ordinals, np.array(values, float), **described)


def economy(periods=200, seed=1):
    rng, total = np.random.default_rng(seed), periods + 100
    shocks = rng.multivariate_normal([0, 0], COVARIANCE, total, method="cholesky")
    noise = rng.multivariate_normal([0, 0], RESIDUAL_COVARIANCE, total, method="cholesky")
    macro, logits = np.zeros((total, 2)), np.zeros((total, 2))
    level, own, gdp, rate = np.array(list(SECTORS.values())).T
    for t in range(2, total):
        macro[t] = INTERCEPT + LAGS[0] @ macro[t - 1] + LAGS[1] @ macro[t - 2] + shocks[t]
        logits[t] = level + own * logits[t - 1] + gdp * macro[t, 0] + rate * macro[t - 1, 1]
        logits[t] += noise[t]
    columns = np.hstack([macro, expit(logits)])[-periods:].T
    names = ["gdp", "rate", *SECTORS]
    return {name: quarterly(name, values) for name, values in zip(names, columns, strict=True)}


def codes(result, subject=None):
    return {each.code for each in result.warnings if subject in (None, each.subject)}


def as_csv(series):
    rows = zip(*(each.values.tolist() for each in series.values()), strict=True)
    periods = next(iter(series.values())).periods
    lines = (",".join([period, *map(repr, row)]) for period, row in zip(periods, rows, strict=True))
    return "\n".join([",".join(["period", *series]), *lines])
