"""Risk measures of a weighted sample, with standard errors from its independent blocks."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from tailwatch.engine.arrays import Floats, Ints, sum_by

Z_95, Z_CERTAIN = 1.96, 4.0
"""An error of 0 is stated only if the next step lies more than `Z_CERTAIN` errors away."""
RELIABLE_TAIL_DRAWS = 25
"""With fewer effective draws in a tail, its standard errors cannot be trusted."""
SLOPE_DRAWS = 60
"""Draws on each side of a quantile from which the density there is judged."""


@dataclass(frozen=True)
class Estimate:
    value: float
    se: float
    deviations: Floats | None = field(default=None, compare=False, repr=False)
    """Each block's part in the error, up to a common factor."""

    def minus(self, other: "Estimate") -> "Estimate":
        """For two estimates from the same blocks, whose shared error then cancels."""
        own, others = self._scaled_deviations(), other._scaled_deviations()
        if own is None or others is None:
            return Estimate(self.value - other.value, math.hypot(self.se, other.se))
        return Estimate(self.value - other.value, _standard_error(own - others), own - others)

    def _scaled_deviations(self) -> Floats | None:
        if self.deviations is None or not (unscaled := _standard_error(self.deviations)):
            return None
        return self.deviations * (self.se / unscaled)


@dataclass(frozen=True)
class Tail:
    level: float
    var: Estimate
    es: Estimate
    unexpected: Estimate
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
        self.values = _without_rounding(values.take(order))
        self.probability = weight.take(order)
        self.probability /= weight.sum()
        # Summed from the top, so that small tail probabilities keep their digits.
        self._from_top = np.zeros(len(order) + 1)
        np.cumsum(self.probability[::-1], out=self._from_top[1:])
        self._block = block.take(order)
        self._block_probability = sum_by(self._block, self.probability)
        self.floor, self.exact_mean = floor, exact_mean
        self._tails: dict[float, Tail] = {}

    @cached_property
    def mean(self) -> Estimate:
        if self.exact_mean is not None:
            return Estimate(self.exact_mean, 0.0)
        value, deviations = self._mean_deviations
        return Estimate(value, _standard_error(deviations), deviations)

    @cached_property
    def standard_deviation(self) -> Estimate:
        if self.values[0] == self.values[-1]:
            return Estimate(0.0, 0.0)
        variance, deviations = self._expect(np.square(self.values - self.mean.value))
        deviation = math.sqrt(variance)
        se = _standard_error(deviations) / (2 * deviation or 1.0)
        return Estimate(deviation, se, deviations)

    def quantile_beyond(self, tail: Floats | float) -> Floats:
        """The smallest x with P(value > x) <= tail."""
        return self.values[self._index(tail)]

    def probability_from(self, values: Floats) -> Floats:
        """P(value >= x) for each x."""
        return np.asarray(self._from_top[::-1][self.values.searchsorted(values)]).clip(max=1.0)

    def effective_draws(self, value: float) -> float:
        """How many equally weighted draws those from `value` upwards are worth."""
        probability = self.probability[self.values.searchsorted(value) :]
        scaled = probability / probability.max()
        return float(scaled.sum() ** 2 / np.square(scaled).sum())

    def tail(self, level: float) -> Tail:
        """VaR, and ES as the mean of the worst 1 - level of probability, splitting the atom."""
        if level not in self._tails:
            self._tails[level] = self._tail(level)
        return self._tails[level]

    def _tail(self, level: float) -> Tail:
        beyond = 1 - level
        value = float(self.quantile_beyond(beyond))
        exceeding = self._exceeding(value)
        var_se, lowest_var = self._quantile_error(beyond, value, _standard_error(exceeding))
        var, excess = Estimate(value, var_se, exceeding), self._excess(value)
        if self._is_uncut(var):
            excess = Estimate(max(self.mean.value - value, 0.0), 0.0)
        excess_se = excess.se
        if lowest_var < value:  # VaR may really lie a step lower, with more above it to vary.
            excess_se = max(excess_se, self._excess(lowest_var).se)
        es = Estimate(value + excess.value / beyond, excess_se / beyond, excess.deviations)
        return Tail(level, var, es, var.minus(self.mean), self.effective_draws(value))

    def is_uncut(self, level: float) -> bool:
        """Whether VaR is the floor, so that ES follows from the exact mean."""
        return self._is_uncut(self.tail(level).var)

    def _is_uncut(self, var: Estimate) -> bool:
        return var.value <= self.floor and var.se == 0 and self.exact_mean is not None

    def _index(self, tail: Floats | float) -> Ints:
        # The slack keeps rounding from skipping an atom that ends exactly at the level.
        above = self._from_top[1:-1].searchsorted(tail * (1 + 1e-12), side="right")
        return np.asarray(len(self.values) - 1 - above)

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
        return self.values[self.values.searchsorted(value, side="right") :]

    def _exceeding(self, value: float) -> Floats:
        first = len(self.values) - len(self._above(value))
        sums = sum_by(self._block[first:], self.probability[first:], len(self._block_probability))
        return np.asarray(sums - sums.sum() * self._block_probability)

    def _excess(self, value: float) -> Estimate:
        excess, deviations = self._expect(self._above(value) - value)
        return Estimate(excess, _standard_error(deviations), deviations)

    def _quantile_error(self, beyond: float, var: float, tail_se: float) -> tuple[float, float]:
        """VaR's standard error and, where the law has steps, the lowest value VaR may have.

        The error of the tail probability is carried through the quantile function (Woodruff's
        method). Where that function is smooth its slope is taken over a wider window, which is
        steadier. At a step, the error is made wide enough to reach the other side.
        """
        at = int(self._index(beyond))
        first = int(self.values.searchsorted(var))
        # Stepping down depends on P(value >= VaR), which an atom sets apart from P(value > VaR).
        is_atom = len(self.values) - len(self._above(var)) - first > 1
        down_se = tail_se if first else 0.0
        if is_atom and first:
            down_se = _standard_error(self._exceeding(self.values[first - 1]))
        for z in (Z_95, Z_CERTAIN):
            low = float(self.quantile_beyond(beyond + z * down_se))
            high = float(self.quantile_beyond(max(beyond - z * tail_se, 0.0)))
            if stepped_se := max(high - var, var - low) / z:
                break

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
        if is_atom or not smooth_se / 3 < stepped_se < smooth_se * 2:
            return stepped_se, low
        return smooth_se, var


def mean_of(block_sums: Floats, block_weights: Floats) -> Estimate:
    """From each block's weighted sum of a quantity, and its sum of the weights."""
    total = block_weights.sum()
    mean = float(block_sums.sum() / total)
    deviations = (block_sums - mean * block_weights) / total
    return Estimate(mean, _standard_error(deviations), deviations)


def _without_rounding(ascending: Floats) -> Floats:
    """Equal losses that were added up in different orders must be one value again."""
    rises = np.diff(ascending)
    if rises.min(initial=np.inf) > 1e-12 * max(ascending[-1], -ascending[0]):
        return ascending
    is_noise = rises <= 1e-12 * np.abs(ascending[1:])
    if not rises[is_noise].any():
        return ascending
    is_first = np.append(True, ~is_noise)
    return np.asarray(ascending[is_first][np.cumsum(is_first) - 1])


def _standard_error(deviations: Floats) -> float:
    blocks = len(deviations)
    return math.sqrt(float(np.square(deviations).sum()) * blocks / (blocks - 1))
