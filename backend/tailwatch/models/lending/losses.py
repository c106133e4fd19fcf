"""The losses of the actual book and of other books, drawn by the engine in the same worlds."""

import math
from collections.abc import Sequence

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.engine.book import Book, Obligors, Positions
from tailwatch.engine.links import Link
from tailwatch.engine.measures import RELIABLE_TAIL_DRAWS, Sample
from tailwatch.engine.own_terms import OwnTerms
from tailwatch.engine.run import Progress, one_blas_thread, part_of, run_draws
from tailwatch.engine.simulator import Ensemble, Simulator
from tailwatch.engine.world import LinearWorld
from tailwatch.models.lending.spec import MOST_DRAWS, LendingRisk
from tailwatch.models.lending.uncertain_pds import UncertainPds
from tailwatch.models.timeseries.sample import Mask

Side = tuple[UncertainPds, Floats, Sequence[Mask]]
"""Loans' PDs, what each loses in default, and the books that are made of them."""


def draw_losses(
    sides: Sequence[Side], options: LendingRisk, progress: Progress
) -> tuple[list[Sample], bool]:
    """One sample for each book of each side, and whether enough draws reached every tail."""
    if not options.estimation_risk:
        sides = [(pds.certain(), loss, books) for pds, loss, books in sides]
    errors, top = max(pds.loadings.shape[1] for pds, _, _ in sides), options.levels[-1]
    with one_blas_thread():
        members = [_simulator(*side, errors, options) for side in sides]
        ensemble, draws, report = Ensemble(*members), options.draws, part_of(progress, 0, 0.9)
        while True:
            drawn = run_draws(ensemble, draws, seed=options.seed, threads=1, progress=report)
            samples = [
                member.loss(own, column)
                for member, own, (_, _, books) in zip(members, drawn, sides, strict=True)
                for column in range(member.columns - len(books), member.columns)
            ]
            reached = min(each.tail(top).effective_draws for each in samples)
            if reached >= RELIABLE_TAIL_DRAWS or draws == MOST_DRAWS:
                return samples, reached >= RELIABLE_TAIL_DRAWS
            draws = min(draws * math.ceil(2 * RELIABLE_TAIL_DRAWS / reached), MOST_DRAWS)
            report = part_of(progress, 0.9, 0.9)


def _simulator(
    pds: UncertainPds, loss: Floats, books: Sequence[Mask], errors: int, options: LendingRisk
) -> Simulator:
    """The books are the engine's banks, so a loan that several hold defaults in all at once."""
    held = np.array(books)
    used = held.any(axis=0)
    bank, obligor = (each.copy() for each in np.nonzero(held[:, used]))
    loss, loadings, mean = loss[used], pds.loadings[used], pds.mean[used]
    size, own_errors = loadings.shape

    # The engine aims its draws by the world alone, so what the loans share is moved there.
    weight = loss * mean + 1e-300
    shared = weight @ loadings / weight.sum()
    moves = np.zeros(errors + 1)
    moves[:own_errors], moves[-1] = shared, math.sqrt(options.asset_correlation)
    world = LinearWorld(np.zeros((1, 1)), moves[:, None, None])
    slope, first = 1 / math.sqrt(1 - options.asset_correlation), np.zeros(size, np.int64)
    own = OwnTerms(first, np.zeros((1, 1)), slope * (loadings - shared), np.zeros((1, 1, 0)))
    obligors = Obligors(
        Link.PROBIT,
        intercept=slope * pds.intercept[used],
        slope=np.full(size, slope),
        segment=first,
        count=np.ones(size),
        horizon_pd=mean,
        own=own if own_errors else None,
    )
    positions = Positions(obligor, bank, loss[obligor], loss[obligor])
    return Simulator(Book(obligors, positions, len(books)), world, options.levels[-1])
