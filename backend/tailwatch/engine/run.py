"""Decides how many blocks of what size to draw, and shares them among threads.

The blocks depend on the book and the request, never on the threads, so neither do the results.
"""

import math
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from functools import cache

import numpy as np
from threadpoolctl import ThreadpoolController

from tailwatch.engine.limits import MAX_STORED_VALUES, PRECISION_MAX_DRAWS, PRECISION_MAX_VALUES
from tailwatch.engine.measures import RELIABLE_TAIL_DRAWS, Tail
from tailwatch.engine.simulator import Draws, Simulator
from tailwatch.errors import InputError

Progress = Callable[[float], None]
"""Told the share done after each block. It may raise to cancel the run."""

MIN_BLOCKS = 32
"""With fewer, the standard errors would be too uncertain themselves."""
MIN_BLOCK_DRAWS, MAX_BLOCK_DRAWS = 64, 4096
MAX_BLOCK_WORK = 2e7
"""About a tenth of a second, which is then how soon a run notices that it is cancelled."""
FREE_WORK = 1e7
"""A first round this cheap goes unnoticed, so small books get more draws than they need."""
DRAWS_PER_CAUSE = 20


def run_draws(
    simulator: Simulator, draws: int, *, seed: int, threads: int, progress: Progress
) -> Draws:
    limit = MAX_STORED_VALUES // (simulator.periods * simulator.columns)
    if draws > limit:
        raise InputError(
            f"{draws:,} draws for this many banks and periods would not fit in memory; "
            f"ask for at most {limit:,}"
        )
    fewest = min(max(draws // 128, MIN_BLOCKS), 2 * MIN_BLOCKS)
    blocks = max(fewest, math.ceil(draws / _largest_block(simulator)))
    sizes = [draws // blocks + (number < draws % blocks) for number in range(blocks)]
    parts = []
    for part in _blocks(simulator, seed, 0, sizes, threads):
        parts.append(part)
        progress(len(parts) / blocks)
    return Draws.join(parts)


def run_to_precision(
    simulator: Simulator,
    precision: float,
    *,
    level: float,
    seed: int,
    threads: int,
    progress: Progress,
) -> Draws:
    """Draw until the whole book's VaR has this relative standard error, or a limit is met."""
    free = FREE_WORK / simulator.work_per_draw / MIN_BLOCKS
    size = int(min(max(free, MIN_BLOCK_DRAWS), _largest_block(simulator)))
    values = simulator.periods * simulator.columns
    most = max(min(PRECISION_MAX_DRAWS, PRECISION_MAX_VALUES // values) // size, MIN_BLOCKS)
    wanted = max(MIN_BLOCKS, math.ceil(DRAWS_PER_CAUSE / simulator.rarest_share / size))
    parts: list[Draws] = []
    blocks, done, expected = 0, 0.0, 2.0 * wanted
    while True:
        wanted = min(wanted, most)
        for part in _blocks(simulator, seed, blocks, [size] * (wanted - blocks), threads):
            parts.append(part)
            blocks += 1
            done = max(done, 0.95 * blocks / expected)
            progress(done)
        draws = Draws.join(parts)
        shortfall = _shortfall(simulator.loss(draws).tail(level), precision)
        if shortfall <= 1 or blocks == most:
            return draws
        # A margin saves rounds, and keeps a lucky low estimate of the error from ending the run.
        expected = min(blocks * max(1.1 * shortfall, 1.25), most)
        parts, wanted = [draws], math.ceil(min(expected, 8 * blocks))


def _shortfall(tail: Tail, precision: float) -> float:
    """How many times as many draws are needed."""
    thinness = 2 * RELIABLE_TAIL_DRAWS / tail.effective_draws
    if tail.var_se == 0:
        return thinness
    return max(thinness, (tail.var_se / (precision * tail.var)) ** 2 if tail.var else np.inf)


def _largest_block(simulator: Simulator) -> int:
    return int(min(max(MAX_BLOCK_WORK / simulator.work_per_draw, 32), MAX_BLOCK_DRAWS))


def _blocks(
    simulator: Simulator, seed: int, first: int, sizes: Sequence[int], threads: int
) -> Iterator[Draws]:
    def block(number: int, draws: int) -> Draws:
        return simulator.block(seed, number, draws)

    numbers = range(first, first + len(sizes))
    if threads == 1:
        yield from map(block, numbers, sizes)
        return
    pool = ThreadPoolExecutor(threads)
    try:
        yield from pool.map(block, numbers, sizes)
    finally:
        pool.shutdown(cancel_futures=True)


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
