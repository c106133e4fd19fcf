"""Risk measures of a weighted sample, with standard errors from its independent blocks."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tailwatch.engine.arrays import Floats, Ints, sum_by

Z_95 = 1.96
RELIABLE_TAIL_DRAWS = 25
"""With fewer effective draws in a tail, its standard errors cannot be trusted."""
SLOPE_DRAWS = 60
"""Draws on each side of a quantile from which the density there is judged."""


@dataclass(frozen=True)
class Estimate:
    value: float
    se: float


@dataclass(frozen=True)
class Tail:
    level: float
    var: float
    var_se: float
    es: float
    es_se: float
    unexpected: float
    unexpected_se: float
    effective_draws: float
    """How many equally weighted draws those from VaR upwards are worth."""


class Sample:
    """`floor` is the lowest value possible, and `exact_mean` the mean if it is known."""

    def __init__(
        self,
        values: Floats,
        weight: Floats,
        block: Ints,
        *,
        floor: float = -math.inf,
        exact_mean: float | None = None,
    ) -> None:
        order = np.argsort(values)
        self.values = values[order]
        self.probability = weight[order] / weight.sum()
        # Summed from the top, so that small tail probabilities keep their digits.
        self._from_top = np.append(0.0, np.cumsum(self.probability[::-1]))
        self._block = block[order]
        self._block_probability = np.bincount(self._block, self.probability)
        self.floor, self._exact_mean = floor, exact_mean

    @cached_property
    def mean(self) -> Estimate:
        if self._exact_mean is not None:
            return Estimate(self._exact_mean, 0.0)
        value, deviations = self._mean_deviations
        return Estimate(value, _standard_error(deviations))

    @cached_property
    def standard_deviation(self) -> Estimate:
        if self.values[0] == self.values[-1]:
            return Estimate(0.0, 0.0)
        variance, deviations = self._expect(np.square(self.values - self.mean.value))
        deviation = math.sqrt(variance)
        return Estimate(deviation, _standard_error(deviations) / (2 * deviation or 1.0))

    def quantile_beyond(self, tail: Floats | float) -> Floats:
        """The smallest x with P(value > x) <= tail."""
        return self.values[self._index(tail)]

    def probability_from(self, values: Floats) -> Floats:
        """P(value >= x) for each x."""
        return np.asarray(self._from_top[::-1][np.searchsorted(self.values, values)]).clip(max=1.0)

    def effective_draws(self, value: float) -> float:
        """How many equally weighted draws those from `value` upwards are worth."""
        probability = self.probability[np.searchsorted(self.values, value) :]
        scaled = probability / probability.max()
        return float(scaled.sum() ** 2 / np.square(scaled).sum())

    def tail(self, level: float) -> Tail:
        """VaR, and ES as the mean of the worst 1 - level of probability, splitting the atom."""
        beyond = 1 - level
        var = float(self.quantile_beyond(beyond))
        exceeding = self._exceeding(var)
        var_se, lowest_var = self._quantile_error(beyond, var, _standard_error(exceeding))

        excess, excess_se = self._excess(var)
        if lowest_var < var:  # VaR may really lie a step lower, with more above it to vary.
            excess_se = max(excess_se, self._excess(lowest_var)[1])

        shared = 0.0
        if self.mean.se > 0:
            of_mean = self._mean_deviations[1]
            lengths = np.linalg.norm(exceeding) * np.linalg.norm(of_mean)
            shared = float(exceeding @ of_mean / (lengths or 1.0))
        unexpected_variance = var_se**2 + self.mean.se**2 - 2 * shared * var_se * self.mean.se
        return Tail(
            level=level,
            var=var,
            var_se=var_se,
            es=var + excess / beyond,
            es_se=excess_se / beyond,
            unexpected=var - self.mean.value,
            unexpected_se=math.sqrt(max(unexpected_variance, 0.0)),
            effective_draws=self.effective_draws(var),
        )

    def _index(self, tail: Floats | float) -> Ints:
        # The slack keeps rounding from skipping an atom that ends exactly at the level.
        above = np.searchsorted(self._from_top, np.multiply(tail, 1 + 1e-12), side="right") - 1
        return np.asarray(np.clip(len(self.values) - 1 - above, 0, len(self.values) - 1))

    def _expect(self, top: Floats) -> tuple[float, Floats]:
        """The mean of a function that is 0 but for the highest values; each block's deviation."""
        part = slice(len(self.values) - len(top), None)
        blocks = len(self._block_probability)
        sums = sum_by(self._block[part], self.probability[part] * top, blocks)
        mean = float(sums.sum())
        return mean, sums - mean * self._block_probability

    @cached_property
    def _mean_deviations(self) -> tuple[float, Floats]:
        rise, deviations = self._expect(self.values - self.values[0])
        return float(self.values[0]) + rise, deviations

    def _above(self, value: float) -> Floats:
        return self.values[np.searchsorted(self.values, value, side="right") :]

    def _exceeding(self, value: float) -> Floats:
        return self._expect(np.ones_like(self._above(value)))[1]

    def _excess(self, value: float) -> tuple[float, float]:
        if value <= self.floor and self._exact_mean is not None:
            return max(self._exact_mean - value, 0.0), 0.0  # Nothing lies below to be cut off.
        excess, deviations = self._expect(self._above(value) - value)
        return excess, _standard_error(deviations)

    def _quantile_error(self, beyond: float, var: float, tail_se: float) -> tuple[float, float]:
        """VaR's standard error and, where the law has steps, the lowest value VaR may have.

        The error of the tail probability is carried through the quantile function (Woodruff's
        method). Where that function is smooth its slope is taken over a wider window, which is
        steadier. At a step, the error is made wide enough to reach the other side.
        """
        at = int(self._index(beyond))
        first = int(np.searchsorted(self.values, var))
        # Stepping down depends on P(value >= VaR), which an atom sets apart from P(value > VaR).
        down_se = _standard_error(self._exceeding(self.values[first - 1])) if first else 0.0
        low = float(self.quantile_beyond(beyond + Z_95 * down_se))
        high = float(self.quantile_beyond(max(beyond - Z_95 * tail_se, 0.0)))
        stepped_se = max(high - var, var - low) / Z_95

        last = len(self.values) - 1
        reach = min(SLOPE_DRAWS, at, (last - at) // 3)
        if reach < 3:
            return stepped_se, low
        nearby = float(self.probability[at - reach : at + reach].sum()) / 2
        window = max(Z_95 * tail_se, min(nearby, beyond / 3))
        upper, lower = min(beyond + window, 1.0), max(beyond - window, beyond / 10)
        rise = float(self.quantile_beyond(lower) - self.quantile_beyond(upper))
        # Tails fall off about exponentially, so the slope is steadiest against the logarithm.
        smooth_se = tail_se / beyond * rise / math.log(upper / lower)
        is_atom = len(self.values) - len(self._above(var * (1 + 1e-12))) - first > 1
        if is_atom or not smooth_se / 3 < stepped_se < smooth_se * 2:
            return stepped_se, low
        return smooth_se, var


def _standard_error(deviations: Floats) -> float:
    blocks = len(deviations)
    return math.sqrt(float(np.square(deviations).sum()) * blocks / (blocks - 1))
