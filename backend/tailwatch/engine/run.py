"""Decides how many blocks of what size to draw, and shares them out.

The blocks depend on the book and the request alone, and so do the results.
"""

import math
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from functools import cache

import numpy as np
from threadpoolctl import ThreadpoolController

from tailwatch.engine.limits import PRECISION_MAX_DRAWS, PRECISION_MAX_VALUES, check_stored_values
from tailwatch.engine.measures import RELIABLE_TAIL_DRAWS, Tail
from tailwatch.engine.simulator import Draws, Ensemble
from tailwatch.engine.tasks import Arrays, Tasks

Progress = Callable[[float], None]
"""Told the share done after each block. It may raise to cancel the run."""

MIN_BLOCKS = 32
"""With fewer, the standard errors would be too uncertain themselves."""
MIN_BLOCK_DRAWS, MAX_BLOCK_DRAWS = 16, 4096
USUAL_BLOCK_DRAWS, USUAL_PRECISION = 64, 0.005
"""Fewer draws would often do for VaR, but leave the body of the distribution ragged."""
MAX_BLOCK_WORK = 2e7
"""About a tenth of a second, which is then how soon a run notices that it is cancelled."""
FREE_WORK = 1e7
"""A first round this cheap goes unnoticed, so small books get more draws than they need."""
STALLED_GROWTH, STALLED_WORK = 5, 2e7
"""A run gives up if the draws that it needs grow so in one round, once it has done this much."""
DRAWS_PER_CAUSE = 20


def run_draws(
    ensemble: Ensemble, draws: int, *, seed: int, threads: int, progress: Progress
) -> list[Draws]:
    check_stored_values(draws, ensemble.values_per_draw)
    fewest = min(max(draws // 128, MIN_BLOCKS), 2 * MIN_BLOCKS)
    blocks = max(fewest, math.ceil(draws / _largest_block(ensemble)))
    sizes = [draws // blocks + (number < draws % blocks) for number in range(blocks)]
    parts = []
    for part in _blocks(ensemble, seed, 0, sizes, threads):
        parts.append(part)
        progress(len(parts) / blocks)
    return _joined(parts)


def run_to_precision(
    ensemble: Ensemble,
    precision: float,
    *,
    level: float,
    seed: int,
    threads: int,
    progress: Progress,
) -> list[Draws]:
    """Draw until each member's VaR has this relative standard error, or a limit is met."""
    free = FREE_WORK / ensemble.work_per_draw / MIN_BLOCKS
    least = max(USUAL_BLOCK_DRAWS * min(USUAL_PRECISION / precision, 1) ** 2, MIN_BLOCK_DRAWS)
    size = int(min(max(free, least), _largest_block(ensemble)))
    most_draws = min(PRECISION_MAX_DRAWS, PRECISION_MAX_VALUES // ensemble.values_per_draw)
    most = max(most_draws // size, MIN_BLOCKS)
    check_stored_values(most * size, ensemble.values_per_draw)
    wanted = max(MIN_BLOCKS, math.ceil(DRAWS_PER_CAUSE / ensemble.rarest_share / size))
    parts: list[list[Draws]] = []
    blocks, done, expected = 0, 0.0, 2.0 * wanted
    last_needed = math.inf
    while True:
        wanted = min(wanted, most)
        for part in _blocks(ensemble, seed, blocks, [size] * (wanted - blocks), threads):
            parts.append(part)
            blocks += 1
            done = max(done, 0.95 * blocks / expected)
            progress(done)
        draws = _joined(parts)
        shortfall = max(
            _shortfall(member.loss(own).tail(level), precision)
            for member, own in zip(ensemble.members, draws, strict=True)
        )
        # At a step of the law, more draws do not shrink the error, so they are not spent on it.
        needed = shortfall * blocks
        stalled, last_needed = needed > STALLED_GROWTH * last_needed, needed
        spent = blocks * size * ensemble.work_per_draw
        if shortfall <= 1 or blocks == most or (stalled and spent > STALLED_WORK):
            return draws
        # A margin saves rounds, and keeps a lucky low estimate of the error from ending the run.
        expected = min(blocks * max(1.1 * shortfall, 1.25), most)
        parts, wanted = [draws], math.ceil(min(expected, 8 * blocks))


def _joined(parts: Sequence[list[Draws]]) -> list[Draws]:
    return [Draws.join(member) for member in zip(*parts, strict=True)]


def _shortfall(tail: Tail, precision: float) -> float:
    """How many times as many draws are needed."""
    thinness = 2 * RELIABLE_TAIL_DRAWS / tail.effective_draws
    var = tail.var
    if var.se == 0:
        return thinness
    return max(thinness, (var.se / (precision * var.value)) ** 2 if var.value else np.inf)


def _largest_block(ensemble: Ensemble) -> int:
    return int(min(max(MAX_BLOCK_WORK / ensemble.work_per_draw, 32), MAX_BLOCK_DRAWS))


def _blocks(
    ensemble: Ensemble, seed: int, first: int, sizes: Sequence[int], threads: int
) -> Iterator[list[Draws]]:
    def block(number: int) -> Arrays:
        return Draws.arrays(ensemble.block(seed, number, sizes[number - first]))

    numbers, size = range(first, first + len(sizes)), max(sizes, default=0)
    work, values = size * ensemble.work_per_draw, size * ensemble.values_per_draw
    return map(Draws.of, Tasks(block, numbers, work, values, ensemble.witness).results(threads))


def part_of(progress: Progress, start: float, end: float) -> Progress:
    return lambda done: progress(start + done * (end - start))


def available_threads() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


def one_blas_thread() -> AbstractContextManager[object]:
    """BLAS's own threads would fight ours, and their number could change the last bit."""
    limit: AbstractContextManager[object] = _thread_pools().limit(limits=1, user_api="blas")
    return limit
