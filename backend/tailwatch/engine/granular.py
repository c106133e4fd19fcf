"""The same book with no borrower large enough to matter, drawn in the same worlds."""

import math
from dataclasses import replace

import numpy as np
from scipy import special

from tailwatch.engine.arrays import Floats, groups_of, sum_by
from tailwatch.engine.book import Book, Obligors, Positions
from tailwatch.engine.layout import lgd_of
from tailwatch.engine.links import Link
from tailwatch.engine.own_terms import OwnTerms
from tailwatch.engine.run import MAX_BLOCK_DRAWS, MIN_BLOCKS, Progress
from tailwatch.engine.simulator import Draws, Ensemble, Simulator
from tailwatch.engine.sketch import TINY
from tailwatch.engine.tasks import Arrays, Tasks
from tailwatch.engine.world import World, linearise

INDEX_STEPS = {Link.PROBIT: 8, Link.LOGIT: 4, Link.CLOGLOG: 4}
"""To a unit. A group's PDs then lie within some 15% of their mean."""
SLOPE_STEPS, LGD_STEPS = 25, 10
LEAST_WORK, LEAST_BLOCK_DRAWS = 3e8, 64


def granular_book(book: Book, world: World, level: float, random_lgd: bool) -> Book:
    """A sector total for each group of a bank's alike positions.

    A group loses just what its members do in a world as bad as `level`, and nearly so around it.
    """
    obligors, positions, linear = book.obligors, book.positions, linearise(world)
    of, own, link = positions.obligor, obligors.own, obligors.link
    # Segments seldom are in their tails all at once, or in every period.
    stress = (linear.centre + 0.8 * special.ndtri(level) * linear.spread).mean(axis=0)
    segment, slope, intercept = obligors.segment[of], obligors.slope[of], obligors.intercept[of]
    index, lgd = intercept + slope * stress[segment], lgd_of(positions.loss, positions.exposure)
    band = np.where(np.isinf(index), np.sign(index) * 41, index.clip(-40, 40)) * INDEX_STEPS[link]
    keys = [segment, positions.bank, band, slope * SLOPE_STEPS]
    keys += [lgd * LGD_STEPS] * random_lgd + ([own.profile[of]] if own else [])
    group, first = groups_of([np.floor(key).astype(np.int64) for key in keys])

    weight = positions.loss + 1e-12 * positions.loss.mean() + TINY**0.5
    hazard = link.hazard(index.clip(-35, 5 if link is Link.PROBIT else 30))
    at_risk = weight * np.maximum(-np.expm1(-hazard), TINY**0.4)

    def mean(values: Floats, by: Floats = at_risk) -> Floats:
        return sum_by(group, by * values) / sum_by(group, by)

    slopes, loss = mean(slope), sum_by(group, positions.loss)
    matched = link.index(mean(-np.expm1(-hazard), weight)) - slopes * stress[segment[first]]
    # Near 0 and 1 a probability has no digits left, and any member will do.
    is_matched = (np.bincount(group) > 1) & (hazard[first] > 1e-12) & (hazard[first] < 10)
    terms: OwnTerms | None = None
    if own:
        loadings = np.array([mean(each[of]) for each in own.loadings.T]).reshape(-1, len(first))
        terms = replace(own, profile=own.profile[of[first]], loadings=loadings.T.copy())
    size = len(first)
    grouped = Obligors(
        link,
        np.where(is_matched, matched, intercept[first]),
        slopes,
        segment[first],
        np.full(size, np.inf),
        own=terms,
    )
    exposure = loss / np.maximum(mean(lgd), 1e-12)
    held = Positions(np.arange(size), positions.bank[first], exposure, loss)
    return Book(grouped, held, book.banks, book.constant_balance)


def draw_beside(
    simulator: Simulator,
    ensemble: Ensemble,
    member: int,
    draws: Draws,
    *,
    seed: int,
    threads: int,
    progress: Progress,
) -> tuple[Draws, bool]:
    """In the worlds of the member's draws, and True; or in fewer, if those would cost too much."""
    sizes = np.bincount(draws.block).tolist()
    spent = len(draws.block) * ensemble.members[member].work_per_draw
    affordable = max(LEAST_WORK, 1.5 * spent) / simulator.work_per_draw
    is_paired = len(draws.block) <= max(affordable, MIN_BLOCKS * LEAST_BLOCK_DRAWS)
    if not is_paired:
        size = min(max(math.ceil(affordable / MIN_BLOCKS), LEAST_BLOCK_DRAWS), MAX_BLOCK_DRAWS)
        sizes = [size] * MIN_BLOCKS
    apart = 0 if is_paired else int(draws.block[-1]) + 1

    def block(number: int) -> Arrays:
        shift, weight, z = ensemble.worlds(member, seed, apart + number, sizes[number])
        drawn = simulator.block(shift, weight, seed, apart + number, z)
        return Draws.arrays([replace(drawn, block=drawn.block - apart)])

    parts = []
    for part in Tasks(block, range(len(sizes))).results(threads):
        parts += Draws.of(part)
        progress(len(parts) / len(sizes))
    return Draws.join(parts), is_paired
