"""The figures that a stress test adds to a plain simulation's: by period, sector and difference."""

from collections.abc import Sequence

import numpy as np

from tailwatch.analysis.drawing import Outcome
from tailwatch.analysis.results import Figure
from tailwatch.analysis.stress.results import PeriodFigures, SectorFigures, TailFigures
from tailwatch.engine.arrays import sum_by
from tailwatch.engine.measures import RELIABLE_TAIL_DRAWS, Estimate, Sample, mean_of


def figure(estimate: Estimate, factor: float = 1.0) -> Figure:
    return Figure(value=factor * estimate.value, se=factor * estimate.se)


def by_period(
    outcome: Outcome, column: int, periods: Sequence[str], level: float
) -> list[PeriodFigures]:
    draws, whole = outcome.draws, outcome.losses[column]
    block_weights = sum_by(draws.block, draws.weight)
    so_far, sums_so_far, rows = np.zeros(len(draws.weight)), np.zeros(len(block_weights)), []
    for period, loss in zip(periods, draws.loss[:, :, column].T, strict=True):
        sums = sum_by(draws.block, draws.weight * loss)
        so_far, sums_so_far = so_far + loss, sums_so_far + sums
        is_last = period == periods[-1]
        sample = whole if is_last else Sample(so_far, draws.weight, draws.block, floor=whole.floor)
        tail = sample.tail(level)
        is_reliable = tail.effective_draws >= RELIABLE_TAIL_DRAWS
        rows.append(
            PeriodFigures(
                period=period,
                expected_loss=figure(mean_of(sums, block_weights)),
                cumulative_expected_loss=figure(mean_of(sums_so_far, block_weights)),
                cumulative_var=figure(tail.var) if is_last or is_reliable else None,
            )
        )
    return rows


def by_sector(outcome: Outcome, names: Sequence[str]) -> list[dict[str, SectorFigures]]:
    """For each column, the sectors in which it has exposure."""
    draws, book = outcome.draws, outcome.binding.book
    block_weights = sum_by(draws.block, draws.weight)
    exposure = book.by_segment(book.positions.exposure, len(names))
    return [
        {
            name: SectorFigures(
                exposure=exposure[segment, column],
                expected_loss=figure(mean_of(draws.by_segment[:, segment, column], block_weights)),
            )
            for segment, name in enumerate(names)
            if exposure[segment, column] > 0
        }
        for column in range(len(outcome.losses))
    ]


def tail_difference(loss: Sample, base: Sample, level: float) -> TailFigures:
    own, other = loss.tail(level), base.tail(level)
    return TailFigures(
        level=level, var=figure(own.var.minus(other.var)), es=figure(own.es.minus(other.es))
    )
