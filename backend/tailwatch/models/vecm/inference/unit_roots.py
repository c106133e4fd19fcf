"""Whether each variable wanders: the augmented Dickey-Fuller and KPSS tests."""

from collections.abc import Mapping
from functools import cache
from typing import Literal, TypeAlias

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy import special

from tailwatch.engine.arrays import Floats
from tailwatch.models.timeseries.results import SIGNIFICANCE
from tailwatch.models.timeseries.sample import Span
from tailwatch.models.var.design import is_singular, unexplained
from tailwatch.models.vecm.spec import VecmSpec
from tailwatch.record import Record
from tailwatch.series import Series, format_period
from tailwatch.series.periods import Ordinals

LEAST_PERIODS = 20
# MacKinnon (1994), by whether there is a trend. The probit of p is one polynomial in the statistic
# from the first bound to the second, and another from there to the third.
_MACKINNON = {
    False: (
        (-18.83, -1.61, 2.74),
        (2.1659, 1.4412, 0.038269),
        (1.7339, 0.93202, -0.12745, -0.010368),
    ),
    True: (
        (-16.18, -2.89, 0.7),
        (3.2512, 1.6047, 0.049588),
        (2.5261, 0.61654, -0.37956, -0.060285),
    ),
}

Verdict: TypeAlias = Literal[
    "stationary", "trend-stationary", "unit-root", "two-unit-roots", "unclear"
]


class VecmUnitRootTest(Record):
    statistic: float
    lags: int
    p_value: float


class VecmUnitRootPair(Record):
    adf: VecmUnitRootTest
    """A small p speaks against a unit root."""
    kpss: VecmUnitRootTest
    """A small p speaks against stationarity."""

    @property
    def stationary(self) -> bool:
        return self.adf.p_value < SIGNIFICANCE <= self.kpss.p_value

    @property
    def wanders(self) -> bool:
        return self.kpss.p_value < SIGNIFICANCE <= self.adf.p_value


class VecmUnitRoots(Record):
    span: Span
    """The sample's longest stretch without a gap."""
    level: VecmUnitRootPair
    level_with_trend: VecmUnitRootPair
    difference: VecmUnitRootPair

    @property
    def verdict(self) -> Verdict:
        """Only what both tests agree on."""
        if self.level.stationary:
            return "stationary"
        if self.level_with_trend.stationary:
            return "trend-stationary"
        if self.level.wanders and self.difference.wanders:
            return "two-unit-roots"
        if self.level.wanders and self.difference.adf.p_value < SIGNIFICANCE:
            return "unit-root"
        return "unclear"


def unit_roots(
    spec: VecmSpec, data: Mapping[str, Series], fitted: Ordinals
) -> dict[str, VecmUnitRoots]:
    found, whole = {}, np.arange(fitted[0] - spec.order, fitted[-1] + 1)
    for name, series in data.items():
        known = whole[~np.isnan(spec.usable(series, whole))]
        stretch = max(np.split(known, np.flatnonzero(np.diff(known) > 1) + 1), key=len)
        if len(stretch) < LEAST_PERIODS:
            continue
        values = series.at(stretch)
        pairs = _pair(values, False), _pair(values, True), _pair(np.diff(values), False)
        if pairs[0] and pairs[1] and pairs[2]:
            first, last = (format_period(series.frequency, stretch[at]) for at in (0, -1))
            found[name] = VecmUnitRoots(
                span=Span(first=first, last=last),
                level=pairs[0],
                level_with_trend=pairs[1],
                difference=pairs[2],
            )
    return found


def _pair(values: Floats, trend: bool) -> VecmUnitRootPair | None:
    tested = adf(values, trend)
    return VecmUnitRootPair(adf=tested, kpss=kpss(values, trend)) if tested else None


def adf(values: Floats, trend: bool) -> VecmUnitRootTest | None:
    """Lags by AIC, up to Schwert's limit and a quarter of the sample. None for an exact fit."""
    most = min(int(np.ceil(12 * (len(values) / 100) ** 0.25)), len(values) // 4)
    changes, fixed = np.diff(values), 2 + trend

    def columns(lags: int) -> Floats:
        """The deterministic terms, the level, the lagged changes, and last the change."""
        rows = np.arange(lags, len(changes))
        shifted = (changes[rows - lag] for lag in (*range(1, lags + 1), 0))
        return np.column_stack([_steady(len(rows), trend), values[rows] - values.mean(), *shifted])

    if is_singular(whole := columns(most)):
        return None
    # The triangle's last column holds what each term explains, so one QR serves every lag.
    explained = np.asarray(np.linalg.qr(whole, mode="r"))[:, -1] ** 2
    left = np.cumsum(explained[::-1])[::-1][fixed:]
    lags = int(np.argmin(len(whole) * np.log(left) + 2 * np.arange(most + 1)))
    whole = columns(lags)
    others = np.delete(whole, [fixed - 1, -1], axis=1)
    level, change = unexplained(whole[:, [fixed - 1, -1]], others).T
    correlation = level @ change / (np.linalg.norm(level) * np.linalg.norm(change))
    statistic = correlation * np.sqrt((len(whole) - fixed - lags) / (1 - correlation**2))
    (lowest, middle, highest), lower, upper = _MACKINNON[trend]
    probit = polyval(np.clip(statistic, lowest, highest), lower if statistic <= middle else upper)
    return VecmUnitRootTest(statistic=statistic, lags=lags, p_value=special.ndtr(probit))


def kpss(values: Floats, trend: bool) -> VecmUnitRootTest:
    """With Bartlett's kernel, whose width is chosen as by Hobijn, Franses and Ooms."""
    periods = len(values)
    residuals = unexplained(values, _steady(periods, trend))
    covariances = np.correlate(residuals, residuals, "full")[periods - 1 :]
    near = covariances[: int(periods ** (2 / 9)) + 1]
    ratio = 2 * np.arange(len(near)) @ near / (2 * near.sum() - near[0])
    lags = int(min(1.1447 * (ratio**2 * periods) ** (1 / 3), periods - 1))
    long_run = 2 * np.linspace(1, 0, lags + 2)[:-1] @ covariances[: lags + 1] - covariances[0]
    statistic = np.square(np.cumsum(residuals)).sum() / (periods * long_run)
    return VecmUnitRootTest(statistic=statistic, lags=lags, p_value=kpss_p(statistic, trend))


def kpss_p(statistic: float, trend: bool) -> float:
    """The limit law is a weighted sum of chi-squares, inverted by Imhof's integral."""
    grid, angle, size = _characteristic(trend)
    # Beyond 4 the p-value is below 1e-9, and the grid would be too coarse.
    integral = np.sum(np.sin(angle - min(statistic, 4) * grid / 2) / (grid * size))
    return float(np.clip(0.5 + integral / np.pi, 0, 1))


@cache
def _characteristic(trend: bool) -> tuple[Floats, Floats, Floats]:
    roots = multiples = np.pi * np.arange(1, 61)
    if trend:
        for _ in range(12):  # To the roots of tan x = x.
            roots = multiples + np.arctan(roots)
        roots = 2 * np.concatenate([multiples, roots])
    weights, grid = 1 / roots**2, np.arange(0.5, 4000)
    scaled, rest = np.outer(grid, weights), (1 / 15 if trend else 1 / 6) - weights.sum()
    angle = (np.arctan(scaled).sum(axis=1) + rest * grid) / 2
    return grid, angle, np.exp(np.log1p(scaled**2).sum(axis=1) / 4)


def _steady(periods: int, trend: bool) -> Floats:
    return np.vander(np.linspace(-1, 1, periods), 1 + trend)
