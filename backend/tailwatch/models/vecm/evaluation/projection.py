"""The central paths of many refitted models at once: those that `macro_law` gives one by one."""

from dataclasses import dataclass

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.models.var.dynamics import Mode


@dataclass(frozen=True, eq=False)
class Systems:
    """VARs in levels, each about to be run forward."""

    lags: Floats
    """(systems, equations, the variables lag after lag)"""
    drift: Floats
    """(systems, equations): the constant and the trend in the last known period."""
    slope: Floats
    covariance: Floats
    recent: Floats
    """(systems, lags, variables), the latest first."""


def project(systems: Systems, given: Floats, reading: Mode) -> Floats:
    """(systems, periods, variables), as is `given`, which has NaN where nothing is given."""
    count, periods, size = given.shape
    is_given = ~np.isnan(given)
    paths, state = np.empty_like(given), systems.recent.reshape(count, -1, 1)
    for at in range(periods):
        now = (systems.lags @ state)[..., 0] + systems.drift + (at + 1) * systems.slope
        if reading == "imposed":
            now = np.where(is_given[:, at], given[:, at], now)
        paths[:, at] = now
        state = np.concatenate([now[..., None], state[:, :-size]], axis=1)
    if reading == "conditional" and is_given.any():
        for path, responses, own in zip(paths, _responses(systems, periods), given, strict=True):
            path += _news(responses, own - path)
    return paths


def _responses(systems: Systems, periods: int) -> Floats:
    """(systems, periods, variables, independent innovations)"""
    count, size, width = systems.lags.shape
    state = np.zeros((count, width, size))
    state[:, :size] = np.linalg.cholesky(systems.covariance)
    found = np.empty((count, periods, size, size))
    for at in range(periods):
        found[:, at] = state[:, :size]
        state = np.concatenate([systems.lags @ state, state[:, :-size]], axis=1)
    return found


def _news(responses: Floats, surprise: Floats) -> Floats:
    """What the least innovations that explain the surprises do to the whole path."""
    periods, size = surprise.shape
    cells = ~np.isnan(surprise.ravel())
    since = np.subtract.outer(np.arange(periods), np.arange(periods))
    blocks = responses[since.clip(min=0)] * (since >= 0)[..., None, None]
    loadings = blocks.transpose(0, 2, 1, 3).reshape(periods * size, -1)
    basis, triangle = np.linalg.qr(loadings[cells].T)
    least = basis @ np.linalg.solve(triangle.T, surprise.ravel()[cells])
    return np.asarray((loadings @ least).reshape(periods, size))
