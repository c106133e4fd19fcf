"""The compiled loops. They share one file because numba's cache misses edits in other files.

A borrower defaults when an exponential waiting time falls below its hazard. Give every member of
a bucket a stretch of line as long as the bucket's highest hazard, and lay the stretches end to
end: one exponential number then jumps straight to the next member that might default, and where
it lands within that stretch is the member's own waiting time. So the cost follows defaults, not
loans, and nothing is approximated.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple, TypeVar, cast

import numba
import numpy as np

from tailwatch.engine.arrays import Floats, Ints
from tailwatch.engine.links import MAX_HAZARD, Link

TABLE_START = -24.0
TABLE_STEPS_PER_UNIT = 256
TABLE_CELLS = 80 * TABLE_STEPS_PER_UNIT
BATCH = 512
INTERCEPT, SLOPE, LOSS, WEIGHT = range(4)

FunctionT = TypeVar("FunctionT", bound=Callable[..., object])


def compiled(function: FunctionT) -> FunctionT:
    try:
        return cast(FunctionT, numba.njit(function, nogil=True, error_model="numpy", cache=True))
    except RuntimeError:  # No folder is writable: compile in every process rather than fail.
        return cast(FunctionT, numba.njit(function, nogil=True, error_model="numpy"))


class Buckets(NamedTuple):
    """Runs of single borrowers of one segment and similar risk, with bounds on their index."""

    start: Ints
    """(buckets + 1,)"""
    segment: Ints
    reference_shift: Floats
    top_index: Floats
    """The highest member's index at the reference shift."""
    low_slope: Floats
    high_slope: Floats


class Holdings(NamedTuple):
    """The positions, sorted by obligor. Empty for one bank, which holds everything."""

    start: Ints
    """(obligors + 1,)"""
    bank: Ints
    loss: Floats
    weight: Floats


class Layout(NamedTuple):
    """A book as the kernel reads it: bucketed borrowers, then large names, then pools."""

    link: int
    hazard_table: Floats
    rows: Floats
    """(obligors, 4): intercept, slope, loss and weight, which so share a cache line."""
    buckets: Buckets
    holdings: Holdings
    pool_segment: Ints
    pool_count: Floats


class Scratch(NamedTuple):
    waits: Floats
    unused: Ints
    """(1,): how many of `waits` are still fresh."""
    own_waits: Floats
    candidates: Ints


@cache
def hazard_table(link: Link) -> Floats:
    """The hazard of any index in cell c lies between entries c and c + 1."""
    table = link.hazard(TABLE_START + np.arange(TABLE_CELLS + 1) / TABLE_STEPS_PER_UNIT)
    table[0] = 0.0
    return table


@compiled
def _cell(index: float) -> np.uint64:
    return np.uint64(min(max((index - TABLE_START) * TABLE_STEPS_PER_UNIT, 0.0), TABLE_CELLS - 1))


@compiled
def _probability(link: int, index: float) -> float:
    if link == Link.PROBIT:
        return 0.5 * math.erfc(-index / math.sqrt(2.0))
    if link == Link.LOGIT:
        return 1.0 / (1.0 + math.exp(min(-index, 700.0)))
    return -math.expm1(-math.exp(min(index, MAX_HAZARD)))


@compiled
def cut_buckets(index: Floats, segment: Ints, table: Floats, waste: float) -> Ints:
    """Start a new bucket wherever the expected false alarms would cost more than a bucket does."""
    starts = np.empty(len(index) + 1, np.int64)
    buckets, members, highest, total = 0, 0, 0.0, 0.0
    for i in range(len(index)):
        hazard = min(table[_cell(index[i])], 1.0)
        members, highest, total = members + 1, max(highest, hazard), total + hazard
        # A sort key is coarser than the table, so even a tight bucket wastes a few per cent.
        if i == 0 or segment[i] != segment[i - 1] or members * highest > 1.05 * total + waste:
            starts[buckets] = i
            buckets, members, highest, total = buckets + 1, 1, hazard, hazard
    starts[buckets] = len(index)
    return starts[: buckets + 1].copy()


@compiled
def _find_defaults(
    layout: Layout, shift: Floats, rng: np.random.Generator, found: Ints, scratch: Scratch
) -> int:
    """List in `found` the bucketed borrowers that default in one period; return how many.

    Drawing, jumping and testing are three loops because each then runs without calls or waits.
    """
    table, rows, link, one = layout.hazard_table, layout.rows, layout.link, np.uint64(1)
    start, segment, reference_shift, top_index, low_slope, high_slope = layout.buckets
    waits, unused, own_waits, candidates = scratch
    defaults, left = np.uint64(0), np.uint64(unused[0])
    wait = rng.standard_exponential()
    for bucket in range(len(segment)):
        moved = shift[segment[bucket]]
        beyond = moved - reference_shift[bucket]
        slope = high_slope[bucket] if beyond > 0 else low_slope[bucket]
        stretch = table[_cell(top_index[bucket] + slope * beyond) + one]
        member, end, per_stretch = start[bucket], start[bucket + 1], 1.0 / stretch
        while wait * per_stretch < end - member:
            if left == 0:
                for k in range(BATCH):
                    waits[k] = rng.standard_exponential()
                left = np.uint64(BATCH)
            hits = np.uint64(0)
            while left > 0 and wait * per_stretch < end - member:
                skipped = np.int64(wait * per_stretch)
                candidates[hits] = member + skipped
                own_waits[hits] = (wait * per_stretch - skipped) * stretch
                hits, left, member = hits + one, left - one, member + skipped + 1
                wait = waits[left]
            for hit in range(hits):
                i, own_wait = candidates[hit], own_waits[hit]
                index = rows[i, INTERCEPT] + rows[i, SLOPE] * moved
                cell = _cell(index)
                sure, possible = own_wait < table[cell], own_wait < table[cell + one]
                if sure != possible:
                    sure = -math.expm1(-own_wait) < _probability(link, index)
                found[defaults] = i
                defaults += np.uint64(sure)
        # An exponential has no memory, so what is left of the wait is a fresh one.
        wait = max(wait - (end - member) * stretch, 0.0)
    unused[0] = left
    return int(defaults)


@compiled
def _drop_repeats(found: Ints, defaults: int, last_default: Ints, stamp: int) -> int:
    kept = 0
    for i in found[:defaults]:
        found[kept] = i
        kept += last_default[i] != stamp
        last_default[i] = stamp
    return kept


@compiled
def _book_defaults(layout: Layout, defaulted: Ints, loss: Floats, weight: Floats) -> None:
    rows, holdings = layout.rows, layout.holdings
    total_loss, total_weight = 0.0, 0.0
    for i in defaulted:
        total_loss += rows[i, LOSS]
        total_weight += rows[i, WEIGHT]
    loss[0] += total_loss
    weight[0] += total_weight
    if len(holdings.bank):
        for i in defaulted:
            for j in range(holdings.start[i], holdings.start[i + 1]):
                loss[1 + holdings.bank[j]] += holdings.loss[j]
                weight[1 + holdings.bank[j]] += holdings.weight[j]


@compiled
def _book_pools(
    layout: Layout,
    shift: Floats,
    rng: np.random.Generator,
    alive: Floats,
    loss: Floats,
    weight: Floats,
) -> None:
    """`alive` is a pool's surviving borrowers, or a sector total's surviving share."""
    rows, holdings = layout.rows, layout.holdings
    for pool in range(len(alive)):
        i = len(rows) - len(alive) + pool
        index = rows[i, INTERCEPT] + rows[i, SLOPE] * shift[layout.pool_segment[pool]]
        probability = _probability(layout.link, index)
        if math.isinf(layout.pool_count[pool]):
            failed = share = alive[pool] * probability
        else:
            failed = float(rng.binomial(int(alive[pool]), probability))
            share = failed / layout.pool_count[pool]
        alive[pool] -= failed
        loss[0] += share * rows[i, LOSS]
        weight[0] += share * rows[i, WEIGHT]
        if len(holdings.bank):
            for j in range(holdings.start[i], holdings.start[i + 1]):
                loss[1 + holdings.bank[j]] += share * holdings.loss[j]
                weight[1 + holdings.bank[j]] += share * holdings.weight[j]


@compiled
def simulate_block(
    layout: Layout,
    shift: Floats,
    large_name_period: Ints,
    rng: np.random.Generator,
    loss: Floats,
    weight: Floats,
) -> None:
    """Add each draw's defaults to `loss` and `weight`, both (draws, periods, columns).

    Column 0 is the whole book; with several banks, theirs follow. `shift` is (draws, periods,
    segments), and `large_name_period` (draws, large names) holds the period of each default.
    """
    draws, periods, _ = shift.shape
    bucketed = layout.buckets.start[-1]
    found = np.empty(len(layout.rows) + 1, np.uint32)
    last_default = np.zeros(bucketed if periods > 1 else 0, np.int32)
    whole_pools = np.where(np.isinf(layout.pool_count), 1.0, layout.pool_count)
    alive = np.empty_like(whole_pools)
    scratch = Scratch(
        np.empty(BATCH), np.zeros(1, np.int64), np.empty(BATCH), np.empty(BATCH, np.uint32)
    )
    for draw in range(draws):
        alive[:] = whole_pools
        for t in range(periods):
            defaults = np.int64(_find_defaults(layout, shift[draw, t], rng, found, scratch))
            if periods > 1:
                defaults = np.int64(_drop_repeats(found, int(defaults), last_default, draw + 1))
            for name in range(large_name_period.shape[1]):
                if large_name_period[draw, name] == t:
                    found[defaults] = bucketed + name
                    defaults += 1
            _book_defaults(layout, found[:defaults], loss[draw, t], weight[draw, t])
            _book_pools(layout, shift[draw, t], rng, alive, loss[draw, t], weight[draw, t])
