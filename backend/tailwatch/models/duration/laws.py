"""The laws of a time to one exit. Times are logarithms, and a larger index means a longer time."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from scipy import special

from tailwatch.engine.arrays import Floats, Ints
from tailwatch.models.duration.spec import Distribution

FAR_LEFT = -30.0
"""Below this logarithm, a probability and its cumulative hazard agree to 13 digits."""


class Local(NamedTuple):
    """A value at each point, with its derivatives in the index (m) and the shape (s)."""

    value: Floats
    m: Floats
    s: Floats
    """(points, shape), as are `ms` and `ss`."""
    mm: Floats
    ms: Floats
    ss: Floats
    """The diagonal; no law has anything off it."""


class _Error(NamedTuple):
    """The standardised error of a law of log time."""

    log_cumulative: Callable[[Floats], Floats]
    log_hazard: Callable[[Floats], tuple[Floats, Floats, Floats]]
    """With two derivatives."""
    inverse: Callable[[Floats], Floats]
    """Of `log_cumulative`."""


def _normal_log_cumulative(z: Floats) -> Floats:
    found = np.log(-special.log_ndtr(-np.maximum(z, -30.0)))
    found[z < -30] = special.log_ndtr(z[z < -30])
    return np.asarray(found)


def _normal_log_hazard(z: Floats) -> tuple[Floats, Floats, Floats]:
    scaled = special.erfcx(np.maximum(z, -30.0) / np.sqrt(2))
    value = np.where(z < -30, -z * z / 2, -np.log(scaled / 2)) - np.log(2 * np.pi) / 2
    hazard = np.exp(value)
    return value, hazard - z, hazard * (hazard - z) - 1


def _log_probability(log_cumulative: Floats) -> Floats:
    """ln(1 - exp(-H)) from ln H."""
    inside = np.exp(np.clip(log_cumulative, FAR_LEFT, 7))
    return np.where(log_cumulative < FAR_LEFT, log_cumulative, np.log(-np.expm1(-inside)))


def _normal_inverse(log_cumulative: Floats) -> Floats:
    left = log_cumulative < FAR_LEFT
    found = special.ndtri_exp(np.where(left, log_cumulative, -np.exp(log_cumulative)))
    return np.asarray(np.where(left, found, -found))


def _logistic_log_hazard(z: Floats) -> tuple[Floats, Floats, Floats]:
    survival = special.expit(-z)
    return special.log_expit(z), survival, -survival * (1 - survival)


_ERRORS = {
    "lognormal": _Error(_normal_log_cumulative, _normal_log_hazard, _normal_inverse),
    "loglogistic": _Error(
        lambda z: np.where(z < FAR_LEFT, z, np.log(-special.log_expit(-np.maximum(z, FAR_LEFT)))),
        _logistic_log_hazard,
        lambda log_cumulative: np.exp(log_cumulative) + _log_probability(log_cumulative),
    ),
    "weibull": _Error(lambda z: z, lambda z: (z, np.ones_like(z), np.zeros_like(z)), lambda z: z),
}


def log_exit_between(start: Floats, end: Floats) -> tuple[Floats, Floats]:
    """From ln H at two times: the hazard between them, and the log chance of an exit there."""
    log_gap = end + np.log(-np.expm1(start - end))
    return np.exp(log_gap), _log_probability(log_gap)


@dataclass(frozen=True, eq=False)
class LogLinear:
    """ln T = index + σ·error. The shape is ln σ."""

    error: _Error
    shape: Floats
    breaks: tuple[float, ...] = ()

    @property
    def sigma(self) -> float:
        return float(np.exp(self.shape[0]))

    def with_shape(self, shape: Floats) -> Self:
        return replace(self, shape=shape)

    def log_cumulative(self, y: Floats, index: Floats) -> Floats:
        return self.error.log_cumulative((y - index) / self.sigma)

    def log_time(self, log_cumulative: Floats, index: Floats) -> Floats:
        return index + self.sigma * self.error.inverse(log_cumulative)

    def cumulative(self, y: Floats, index: Floats) -> Local:
        """ln H, with the derivatives of H divided by H, which stay finite in both tails."""
        z = (y - index) / self.sigma
        value, (log_hazard, slope, _) = self.error.log_cumulative(z), self.error.log_hazard(z)
        first = np.exp(log_hazard - value)
        return self._local(z, value, first, first * slope)

    def log_hazard(self, y: Floats, index: Floats) -> Local:
        z = (y - index) / self.sigma
        value, first, second = self.error.log_hazard(z)
        found = self._local(z, value - self.shape[0] - y, first, second)
        return found._replace(s=found.s - 1)

    def _local(self, z: Floats, value: Floats, first: Floats, second: Floats) -> Local:
        sigma, both = self.sigma, (first + z * second)[:, None]
        s = -(z * first)[:, None]
        return Local(value, -first / sigma, s, second / sigma**2, both / sigma, z[:, None] * both)


@dataclass(frozen=True, eq=False)
class Piecewise:
    """The hazard is exp(-index - shape[j]) after break j, and exp(-index) before the first."""

    breaks: tuple[float, ...]
    shape: Floats
    sigma: float = 1.0

    def with_shape(self, shape: Floats) -> Self:
        return replace(self, shape=shape)

    def _table(self) -> tuple[Floats, Floats, Floats]:
        """Each piece's start, its rate, and the cumulative hazard at its start."""
        starts, rates = np.array([0.0, *self.breaks]), np.exp(-np.append(0.0, self.shape))
        return starts, rates, np.append(0.0, np.cumsum(rates[:-1] * np.diff(starts)))

    def piece(self, y: Floats) -> Ints:
        """A time on a break belongs to the piece that ends there."""
        return np.searchsorted(np.log(np.array(self.breaks)) + 1e-14, y)

    def log_cumulative(self, y: Floats, index: Floats) -> Floats:
        (starts, rates, before), at = self._table(), self.piece(y)
        return np.log(before[at] + rates[at] * (np.exp(y) - starts[at])) - index

    def log_time(self, log_cumulative: Floats, index: Floats) -> Floats:
        (starts, rates, before), wanted = self._table(), np.exp(log_cumulative + index)
        at = np.searchsorted(before[1:], wanted)
        return np.asarray(np.log(starts[at] + (wanted - before[at]) / rates[at]))

    def cumulative(self, y: Floats, index: Floats) -> Local:
        (starts, rates, _), value = self._table(), self.log_cumulative(y, index)
        spent = np.clip(np.exp(y)[:, None] - starts[1:], 0, np.diff(starts[1:], append=np.inf))
        shares, ones = spent * rates[1:] * np.exp(-value - index)[:, None], np.ones(len(y))
        return Local(value, -ones, -shares, ones, shares, shares)

    def log_hazard(self, y: Floats, index: Floats) -> Local:
        at, zeros = self.piece(y), np.zeros((len(y), len(self.breaks)))
        value = -index - np.append(0.0, self.shape)[at]
        own = at[:, None] == np.arange(1, len(self.breaks) + 1)
        return Local(value, -np.ones(len(y)), -1.0 * own, np.zeros(len(y)), zeros, zeros)


Law = LogLinear | Piecewise


def law_of(distribution: Distribution, breaks: tuple[float, ...] = ()) -> Law:
    """With σ = 1, or the same hazard in every piece."""
    if distribution == "piecewise":
        return Piecewise(breaks, np.zeros(len(breaks)))
    return LogLinear(_ERRORS[distribution], np.zeros(1))
