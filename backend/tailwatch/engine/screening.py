"""Looks at many cheap worlds, and picks the few in which defaults are worth drawing.

The candidates are ranked by the sketch's mean loss and picked at even steps along that ranking,
most densely where it is in doubt whether the loss passes VaR. Each pick is weighted by its known
chance of being picked, so a poor sketch costs precision but adds no bias.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from tailwatch.engine.arrays import Floats, Ints, sum_by
from tailwatch.engine.sampler import Sampler
from tailwatch.engine.sketch import TINY, Sketch

FEWEST_CANDIDATES, MOST_CANDIDATES = 4, 48
"""For each draw."""
SCREENING_SHARE = 0.15
"""Of the work of a draw."""
FOCUS_SHARE, FOCUS_SHARE_WITH_BANKS = 0.45, 0.2
"""Of the tail's draws. The others keep the sampler's proportions, and so serve all its aims."""
ORDINARY_SHARE, LIGHT = 0.15, 0.2
PILOT_DRAWS, PILOT_VALUES = 2048, 1_000_000
FOCUS_WIDTH, NARROWEST = 1.5, 0.03
"""In standard deviations of the rank near VaR; and at least this share of the tail's own."""


@dataclass(frozen=True, eq=False)
class Screen:
    sampler: Sampler
    sketches: Sequence[Sketch]
    yardsticks: Floats
    """Each member's mean loss at the edge of its tail."""
    candidates: int
    focus_share: float
    centre: float
    width: float

    def draw(self, rng: np.random.Generator, draws: int) -> tuple[Floats, Floats]:
        """As `Sampler.draw`."""
        z, weight = self.sampler.draw(rng, draws * self.candidates)
        rank = _rank([_mean(each, z) for each in self.sketches], self.yardsticks)
        order = np.argsort(-rank)
        weight = weight[order]
        wish = self._wish(rank[order], weight)

        # Worlds that are light for their rank were drawn for another aim, such as one bank's tail.
        # Picked by weight they would be lost, so they are picked apart, each as often as any.
        stratum = (np.cumsum(wish) * ((draws - 1e-9) / wish.sum())).astype(np.int64)
        is_light = weight * np.bincount(stratum)[stratum] < LIGHT * sum_by(stratum, weight)[stratum]
        light, heavy = np.flatnonzero(is_light), np.flatnonzero(~is_light)
        count = min(math.ceil(draws * self.kept_share * len(light) / len(z)), draws - 1)
        if count == 0:
            picked, weights = _stratified(rng, weight, wish, draws)
        else:
            picked, weights = _stratified(rng, weight[heavy], wish[heavy], draws - count)
            step = len(light) / count
            others = light[((np.arange(count) + rng.random()) * step).astype(np.int64)]
            picked = np.append(heavy[picked], others)
            weights = np.append(weights, weight[others] * step)
        return z[order[picked]], weights / self.candidates

    def _wish(self, rank: Floats, weight: Floats) -> Floats:
        """How much each candidate adds to the length of its stratum."""
        focus = weight * np.exp(-0.5 * np.square((rank - self.centre) / self.width))
        by_focus = self.focus_share * focus / (focus.mean() + TINY)
        return np.asarray(self.kept_share + by_focus + ORDINARY_SHARE * weight)

    @property
    def kept_share(self) -> float:
        """At least this much is left of the draws that the sampler gives to any of its aims."""
        return 1 - self.focus_share - ORDINARY_SHARE


def screen(
    sampler: Sampler, sketches: Sequence[Sketch], level: float, work_per_draw: float
) -> Screen | None:
    """None where a draw costs little more than a look at its world."""
    world = sketches[0].world
    shifts = sum(each.world.centre.size for each in sketches)
    look = (
        4 + world.dimension * (1 + len(sampler.shares) / 50) + shifts * (1 + world.dimension / 200)
    )
    candidates = min(int(SCREENING_SHARE * work_per_draw / look), MOST_CANDIDATES)
    if candidates < FEWEST_CANDIDATES:
        return None
    pilot = min(PILOT_DRAWS, max(PILOT_VALUES // shifts, 256))
    yardsticks, centre, width = _doubtful_ranks(sampler, sketches, level, pilot)
    has_banks = len(sketches[0].bank_target) > 1
    share = FOCUS_SHARE_WITH_BANKS if has_banks else FOCUS_SHARE
    return Screen(sampler, sketches, yardsticks, candidates, share, centre, width)


def _doubtful_ranks(
    sampler: Sampler, sketches: Sequence[Sketch], level: float, pilot: int
) -> tuple[Floats, float, float]:
    """The yardsticks, and the centre and width of the ranks near VaR, taking luck as normal."""
    z, weight = sampler.draw(np.random.default_rng(0), pilot)
    weight, near, means, yardsticks = weight / weight.sum(), np.zeros(pilot), [], []
    for each in sketches:
        shift = each.ranking_world.shift(z)
        mean, variance = each.mean.whole(shift), each.variance.whole(shift)
        order = np.argsort(-mean)
        worse = int(np.searchsorted(np.cumsum(weight[order]), 1 - level))
        rough = mean[order[min(worse, pilot - 1)]]
        means.append(mean)
        yardsticks.append(rough)
        deviation = np.maximum(np.sqrt(variance), 0.01 * rough + TINY)
        low, high = 0.0, float((mean + 6 * deviation).max())
        for _ in range(24):
            var = (low + high) / 2 if low else high / 8
            is_low = weight @ special.ndtr((mean - var) / deviation) > 1 - level
            low, high = (var, high) if is_low else (low, var)
        density = weight * np.exp(-0.5 * np.square((mean - high) / deviation)) / deviation
        near += density / (density.sum() + TINY)
    near, rank = near + TINY, _rank(means, np.array(yardsticks))
    centre = float(np.average(rank, weights=near))
    spread = math.sqrt(np.average(np.square(rank - centre), weights=near))
    width = FOCUS_WIDTH * max(spread, NARROWEST * float(rank.std()), 1e-9)
    return np.array(yardsticks), centre, width


def _mean(sketch: Sketch, z: Floats) -> Floats:
    return sketch.mean.whole(sketch.ranking_world.shift(z))


def _rank(means: Sequence[Floats], yardsticks: Floats) -> Floats:
    """How far into its tail the member is that is furthest in, as a log of its mean loss."""
    beyond = np.log(means) - np.log(yardsticks)[:, None]
    # The mean keeps an order where one member's loss does not depend on the world.
    return np.asarray(beyond.max(axis=0) + 0.1 * beyond.mean(axis=0))


def _stratified(
    rng: np.random.Generator, weight: Floats, wish: Floats, count: int
) -> tuple[Ints, Floats]:
    """Cut the row into strata of equal wish, and pick one of each by weight to carry all of it."""
    weights, wishes = (np.append(0.0, np.cumsum(each)) for each in (weight, wish))
    # Moving the cuts at random keeps VaR from sitting on the same one in every block.
    cuts = (np.arange(count + 1) + (rng.random() - 0.5) / 2) * (wishes[-1] / count)
    edges = np.interp(cuts, wishes, weights)
    edges[0], edges[-1] = 0.0, weights[-1]
    sums = np.diff(edges)
    return np.searchsorted(weights[1:-1], edges[:-1] + rng.random(count) * sums, side="right"), sums
