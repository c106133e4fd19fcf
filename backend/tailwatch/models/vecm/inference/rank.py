"""Johansen's tests of how many long-run relations there are.

Each limit law is taken as the shifted gamma law with the same mean, standard deviation and
skewness. Those are simulated by benchmarks/johansen_limits.py, for 1 to 12 common trends.
"""

import json
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Literal, TypeAlias

import numpy as np
from scipy import special

from tailwatch.engine.arrays import Floats
from tailwatch.models.timeseries.results import SIGNIFICANCE
from tailwatch.models.vecm.spec import Deterministic

RankTest: TypeAlias = Literal["trace", "maximum"]


def statistics(eigenvalues: Floats, periods: int) -> tuple[Floats, Floats]:
    """The trace and maximum-eigenvalue statistics, r = 0 first."""
    maximum = -periods * np.log1p(-eigenvalues)
    return np.cumsum(maximum[::-1])[::-1], maximum


def p_values(case: Deterministic, test: RankTest, values: Floats) -> Floats:
    """`values` has one statistic for each r, 0 first."""
    shape, scale, shift = _gamma(case, test, len(values))
    return np.asarray(special.gammaincc(shape, np.maximum(values - shift, 0) / scale))


def critical_values(
    case: Deterministic, test: RankTest, variables: int, level: float = SIGNIFICANCE
) -> Floats:
    shape, scale, shift = _gamma(case, test, variables)
    return np.asarray(shift + scale * special.gammainccinv(shape, level))


def rank_found(p: Sequence[float]) -> int:
    """The first r that is not rejected."""
    return next((rank for rank, each in enumerate(p) if each >= SIGNIFICANCE), len(p))


def _gamma(case: Deterministic, test: RankTest, variables: int) -> tuple[Floats, Floats, Floats]:
    mean, deviation, skewness = np.array(_moments()[f"{case} {test}"][:variables][::-1]).T
    return 4 / skewness**2, deviation * skewness / 2, mean - 2 * deviation / skewness


@cache
def _moments() -> dict[str, list[list[float]]]:
    return dict(json.loads(Path(__file__).with_name("limit_moments.json").read_bytes()))
