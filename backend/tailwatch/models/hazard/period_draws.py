"""The distribution of one period's default rate and loss, drawn by the engine."""

import math
from dataclasses import dataclass

import numpy as np

from tailwatch.engine.arrays import Floats, Ints, sum_by
from tailwatch.engine.book import Book, Obligors, Positions
from tailwatch.engine.links import Link
from tailwatch.engine.measures import RELIABLE_TAIL_DRAWS, Sample
from tailwatch.engine.run import Progress, run_draws
from tailwatch.engine.simulator import Ensemble, Simulator
from tailwatch.engine.world import LinearWorld
from tailwatch.models.hazard.industry_results import (
    MOST_DRAWS,
    Distribution,
    IndustryEffectsSpec,
    Simulated,
)

BIN_WIDTH = {Link.CLOGLOG: 1 / 8, Link.LOGIT: 1 / 8, Link.PROBIT: 1 / 32}
"""Rows this close, taken at their mean index, keep their sum of PDs to about 0.1% of itself."""


@dataclass(frozen=True, eq=False)
class AtRisk:
    """One period's rows."""

    link: Link
    index: Floats
    segment: Ints
    count: Floats
    loss: Floats | None
    """What each loses if it all defaults, as a share of the period's exposure."""


@dataclass(frozen=True)
class Drawn:
    default_rate: Distribution
    loss: Distribution | None
    is_reliable: bool
    """Whether enough draws reached the highest percentile."""


def draw_period(
    rows: AtRisk, loadings: Floats, options: IndustryEffectsSpec, seed: int, progress: Progress
) -> Drawn:
    """`loadings` is (normals, segments): the effects are independent normals times it."""
    world = LinearWorld(np.zeros((1, loadings.shape[1])), loadings[:, None, :])
    shares = [rows.count / rows.count.sum(), *([] if rows.loss is None else [rows.loss])]
    granular, top = options.defaults == "granular", max(options.levels)
    # A total has no names to count, so in the limit the default rate needs a book of its own.
    books = [_totals(rows, each) for each in shares] if granular else [_named(rows, shares[-1])]
    members = [Simulator(book, world, top) for book in books]
    ensemble, draws = Ensemble(*members), options.draws
    while True:
        drawn = run_draws(ensemble, draws, seed=seed, threads=1, progress=progress)
        samples = [members[0].default_rate(drawn[0])]
        samples += [] if rows.loss is None else [members[-1].loss(drawn[-1])]
        # Without effects there is no bad world to aim at, and only more draws reach the tail.
        reached = min(each.tail(top).effective_draws for each in samples)
        if reached >= RELIABLE_TAIL_DRAWS or draws == MOST_DRAWS:
            break
        draws = min(draws * math.ceil(2 * RELIABLE_TAIL_DRAWS / reached), MOST_DRAWS)
    rate, *loss = (_distribution(each, options.levels) for each in samples)
    return Drawn(rate, loss[0] if loss else None, reached >= RELIABLE_TAIL_DRAWS)


def _distribution(sample: Sample, levels: tuple[float, ...]) -> Distribution:
    estimates = [sample.mean, *(sample.tail(level).var for level in levels)]
    mean, *percentiles = (Simulated(value=each.value, se=each.se) for each in estimates)
    return Distribution(mean=mean, percentiles=percentiles)


def _named(rows: AtRisk, loss: Floats) -> Book:
    return _book(rows.link, rows.index, rows.segment, rows.count, loss)


def _totals(rows: AtRisk, loss: Floats) -> Book:
    """Every total is evaluated in every draw, so rows of nearly one index are gathered."""
    band = np.floor(rows.index / BIN_WIDTH[rows.link]).astype(np.int64)
    keys = (band - band.min()) * (rows.segment.max() + 1) + rows.segment
    _, first, group = np.unique(keys, return_index=True, return_inverse=True)
    total, moment = sum_by(group, loss), sum_by(group, loss * rows.index)
    index = np.divide(moment, total, out=rows.index[first], where=total > 0)
    return _book(rows.link, index, rows.segment[first], np.full(len(first), np.inf), total)


def _book(link: Link, index: Floats, segment: Ints, count: Floats, loss: Floats) -> Book:
    size = len(index)
    return Book(
        Obligors(link, index, np.ones(size), segment, count),
        Positions(np.arange(size), np.zeros(size, np.int64), loss, loss),
    )
