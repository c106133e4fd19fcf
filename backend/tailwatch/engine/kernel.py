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
from typing import Any, NamedTuple, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic

from tailwatch.engine.arrays import Floats, Ints
from tailwatch.engine.links import MAX_HAZARD, Link

TABLE_START = -24.0
TABLE_STEPS_PER_UNIT = 256
TABLE_CELLS = 80 * TABLE_STEPS_PER_UNIT
BATCH = 512
AHEAD, ROWS_AHEAD = np.uint64(96), 16
"""A default's loss, or a row of sums, is asked for so many turns before it is needed."""
PIECE, KEPT_PER_OBLIGOR = 4096, 6
CACHE_LINE, LINES_AHEAD = 64, 12
NOBODY = np.uint32(2**32 - 1)
LOGISTIC_REACH = 45.0
NORMAL_REACH, NORMAL_STEPS_PER_UNIT = 8, 256
NORMAL_TABLE = np.array(
    [
        (math.erfc(-x / math.sqrt(2)) / 2, math.exp(-x * x / 2) / math.sqrt(math.tau))
        for x in np.arange(-NORMAL_REACH, NORMAL_REACH + 0.001, 1 / NORMAL_STEPS_PER_UNIT)
    ]
)
"""The normal distribution function and its density."""
EXP_SERIES = tuple(1 / math.factorial(power) for power in range(10, -1, -1))
INTERCEPT, SLOPE, LOSS, WEIGHT = range(4)
MEASURES, WITH_ERRORS = 8, 5
"""How many weighted sums a replay keeps for each holding, and how many of them need errors.
The last has no meaning, and makes them one vector."""
MEAN, ES, VAR, OWN_ES, OWN_VAR, VAR_SLOPE, OWN_VAR_SLOPE = range(MEASURES - 1)
"""`OWN_` is of the holding's bank, and the others of the whole book."""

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
    bottom_index: Floats
    low_slope: Floats
    high_slope: Floats


class Holdings(NamedTuple):
    """The positions, sorted by obligor. Empty for one bank, which holds everything."""

    start: Ints
    """(obligors + 1,)"""
    position: Ints
    """In the book."""
    bank: Ints
    loss: Floats
    lgd: Floats
    """Empty unless LGDs are random."""
    weight: Floats
    """Empty where default rates count borrowers, since each holder then has the obligor's."""
    sole_column: Ints
    """(obligors,): of the bank that alone holds each, or 0. It saves reading the arrays above."""


class Layout(NamedTuple):
    """A book as the kernel reads it: bucketed borrowers, then large names, then pools."""

    link: int
    hazard_table: Floats
    rows: Floats
    """(obligors, 4): intercept, slope, loss and weight, which so share a cache line."""
    loss: Floats
    """Again, densely: most defaults need nothing else."""
    segment: Ints
    segment_end: Ints
    """(segments,): where each one's bucketed borrowers end."""
    lgd: Floats
    """Empty unless LGDs are random."""
    buckets: Buckets
    holdings: Holdings
    pool_count: Floats
    constant_balance: bool
    counts_borrowers: bool


class Own(NamedTuple):
    """The obligors' own terms. For a book without any, the loops are compiled without them."""

    profile: Ints
    offset: Floats
    """(periods, profiles)"""
    loadings: Floats
    profile_loadings: Floats
    """(periods, profiles, the first few errors)"""
    top_index: Floats
    """(periods, buckets): a bound, at the reference shift and errors of the reference length."""
    reference_length: float
    low_radius: Floats
    high_radius: Floats
    errors: Floats
    """(draws, errors)"""


class Tally(NamedTuple):
    """What the loops add to. Column 0 is the whole book; with several banks, theirs follow."""

    loss: Floats
    """(draws, periods, columns)"""
    weight: Floats
    """(draws, columns): the default rate's numerator."""
    by_segment: Floats
    """(segments, columns): the losses of all draws, each times its importance."""
    importance: Floats
    """(draws,)"""


class Scratch(NamedTuple):
    waits: Floats
    unused: Ints
    """(1,): how many of `waits` are still fresh."""
    doubtful: Ints
    """Places among the candidates."""
    own_waits: Floats
    moves: Floats
    """Each doubtful candidate's shift, and later its index."""


@cache
def hazard_table(link: Link) -> Floats:
    """The hazard of any index in cell c lies between entries c and c + 1."""
    table = link.hazard(TABLE_START + np.arange(TABLE_CELLS + 1) / TABLE_STEPS_PER_UNIT)
    table[0] = 0.0
    return table


@intrinsic  # type: ignore[untyped-decorator]
def _prefetch(_: Any, values: Any, at: Any) -> Any:
    """Start bringing values.flat[at] into the cache. It is harmless past the end."""

    def generate(context: Any, builder: Any, signature: Any, given: Any) -> None:
        data = context.make_array(signature.args[0])(context, builder, given[0]).data
        pointer, number = ir.IntType(8).as_pointer(), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [pointer, number, number, number])
        address = builder.bitcast(builder.gep(data, [given[1]]), pointer)
        to_read, to_keep, is_data = number(0), number(3), number(1)
        fetch = builder.module.declare_intrinsic("llvm.prefetch", [pointer], kind)
        builder.call(fetch, [address, to_read, to_keep, is_data])

    return numba.void(values, numba.uint64), generate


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
def _find_candidates(
    layout: Layout,
    shift: Floats,
    rng: np.random.Generator,
    found: Ints,
    scratch: Scratch,
    own: Own | None,
    draw: int,
    t: int,
) -> tuple[int, int]:
    """List in `found` the borrowers that may default; return how many, and how many are in doubt.

    Most wait less than their bucket's lowest hazard, and so default without being looked at.
    """
    table, one = layout.hazard_table, np.uint64(1)
    start, segment, reference_shift, top_index, bottom_index, low_slope, high_slope = layout.buckets
    waits, unused, doubtful, own_waits, moves = scratch
    hits, doubts, left = np.uint64(0), np.uint64(0), np.uint64(unused[0])
    if own is not None:
        own_top, low_radius, high_radius = own.top_index, own.low_radius, own.high_radius
        longer = math.sqrt(np.square(own.errors[draw]).sum()) - own.reference_length
    wait = rng.standard_exponential()
    for bucket in range(len(segment)):
        moved = shift[segment[bucket]]
        beyond = moved - reference_shift[bucket]
        by_low, by_high = low_slope[bucket] * beyond, high_slope[bucket] * beyond
        top, lowest = top_index[bucket], table[_cell(bottom_index[bucket] + min(by_low, by_high))]
        if own is not None:
            radius = high_radius[bucket] if longer > 0 else low_radius[bucket]
            top, lowest = own_top[t, bucket] + radius * longer, 0.0
        stretch = table[_cell(top + max(by_low, by_high)) + one]
        member, end, per_stretch = start[bucket], start[bucket + 1], 1.0 / stretch
        while wait * per_stretch < end - member:
            ahead = wait * per_stretch
            skipped, own_wait = np.int64(ahead), (ahead - np.floor(ahead)) * stretch
            found[hits] = member + skipped
            doubtful[doubts], own_waits[doubts], moves[doubts] = hits, own_wait, moved
            doubts += np.uint64(own_wait >= lowest)
            if left == 0:
                for k in range(BATCH):
                    waits[k] = rng.standard_exponential()
                left = np.uint64(BATCH)
            hits, left, member = hits + one, left - one, member + skipped + 1
            wait = waits[left]
        # An exponential has no memory, so what is left of the wait is a fresh one.
        wait = max(wait - (end - member) * stretch, 0.0)
    unused[0] = left
    return int(hits), int(doubts)


@compiled
def _find_defaults(
    layout: Layout,
    shift: Floats,
    rng: np.random.Generator,
    found: Ints,
    scratch: Scratch,
    own: Own | None,
    draw: int,
    t: int,
) -> int:
    """List in `found` the bucketed borrowers that default in one period; return how many.

    Each step is a loop of its own, so that no load from memory waits for the one before it.
    """
    hits, doubts = _find_candidates(layout, shift, rng, found, scratch, own, draw, t)
    table, rows, link = layout.hazard_table, layout.rows, layout.link
    _, _, doubtful, own_waits, indices = scratch
    if own is not None:
        profile, offset, loadings, by_age = (
            own.profile,
            own.offset,
            own.loadings,
            own.profile_loadings,
        )
        errors = own.errors
    for doubt in range(doubts):
        i = found[doubtful[doubt]]
        index = rows[i, INTERCEPT] + rows[i, SLOPE] * indices[doubt]
        if own is not None:
            index += offset[t, profile[i]]
            for j in range(loadings.shape[1]):
                index += loadings[i, j] * errors[draw, j]
            for j in range(by_age.shape[2]):
                index += by_age[t, profile[i], j] * errors[draw, j]
        indices[doubt] = index
    for doubt in range(doubts):
        own_wait, cell = own_waits[doubt], _cell(indices[doubt])
        fails = own_wait < table[cell]
        if fails != (own_wait < table[cell + np.uint64(1)]):
            fails = -math.expm1(-own_wait) < _probability(link, indices[doubt])
        found[doubtful[doubt]] |= NOBODY * np.uint32(not fails)
    defaults = np.uint64(0)
    for hit in range(hits):
        found[defaults] = i = found[hit]
        defaults += np.uint64(i != NOBODY)
    return np.int64(defaults)  # type: ignore[return-value]  # numba's int() keeps it unsigned.


@compiled
def _scratch(size: int) -> Scratch:
    unused = np.zeros(1, np.int64)
    return Scratch(
        np.empty(BATCH), unused, np.empty(size, np.uint32), np.empty(size), np.empty(size)
    )


@compiled
def _settle(
    layout: Layout, found: Ints, defaults: int, failed: Ints, large_name_period: Ints, t: int
) -> int:
    """Drop those that failed in an earlier period, add the large names, and return how many.

    `failed` has a bit for each borrower, so that it stays in the cache. One period needs none.
    """
    kept = 0 if len(failed) else defaults
    for i in found[kept:defaults]:
        byte, bit = i >> 3, 1 << (i & 7)
        found[kept] = i
        kept += failed[byte] & bit == 0
        failed[byte] |= bit
    for name in range(len(large_name_period)):
        if large_name_period[name] == t:
            found[kept] = layout.buckets.start[-1] + name
            kept += 1
    return kept


@compiled
def _book_by_head(
    layout: Layout, defaulted: Ints, listed: Ints, loss: Floats, weight: Floats
) -> None:
    """As `_book_defaults`, for several banks whose default rates count borrowers."""
    start, _, bank, bank_loss, _, _, sole_column = layout.holdings
    losses, total, failed = layout.loss, loss[0], weight[0] + len(defaulted)
    shared, last = np.uint64(0), np.uint64(len(defaulted) - 1)
    for at in range(np.uint64(len(defaulted))):
        soon = defaulted[min(at + AHEAD, last)]
        _prefetch(losses, soon)
        _prefetch(sole_column, soon)
        # No branch: what several banks hold goes to column 0, and is listed.
        listed[shared] = i = defaulted[at]
        column, lost = sole_column[i], losses[i]
        total += lost
        loss[column] += lost
        weight[column] += 1.0
        shared += np.uint64(column == 0)
    loss[0], weight[0] = total, failed
    for i in listed[:shared]:
        _prefetch(bank, start[i])
        _prefetch(bank_loss, start[i])
    for i in listed[:shared]:
        for j in range(start[i], start[i + 1]):
            loss[1 + bank[j]] += bank_loss[j]
            weight[1 + bank[j]] += 1.0


@compiled
def _book_defaults(layout: Layout, defaulted: Ints, loss: Floats, weight: Floats) -> None:
    """For one bank, or for several whose default rates are by exposure."""
    rows, losses, by_head = layout.rows, layout.loss, layout.counts_borrowers
    start, _, bank, bank_loss, _, bank_weight, _ = layout.holdings
    total, failed = loss[0], weight[0] + by_head * len(defaulted)
    for i in defaulted:
        total += losses[i]
    if not by_head:
        for i in defaulted:
            failed += rows[i, WEIGHT]
    loss[0], weight[0] = total, failed
    if len(bank):
        for i in defaulted:
            for j in range(start[i], start[i + 1]):
                loss[1 + bank[j]] += bank_loss[j]
                weight[1 + bank[j]] += bank_weight[j]


@compiled
def _moved(loss: float, lgd: float, odds: float) -> float:
    """The loss once the odds of its LGD are multiplied by `odds`. It stays within the exposure."""
    return loss * odds / (1.0 + (odds - 1.0) * lgd)


@compiled
def _book_by_segment(
    layout: Layout, defaulted: Ints, lgd_odds: Floats, tally: Tally, draw: int, period: int
) -> None:
    """As `_book_defaults`, which is faster but knows no segments and no random LGD."""
    rows, random_lgd, done = layout.rows, len(lgd_odds) > 0, 0
    start, _, bank, bank_loss, bank_lgd, bank_weight, _ = layout.holdings
    loss, weight, by_segment, importance = tally
    while done < len(defaulted):
        # Bucketed borrowers come sorted by segment, so most defaults share the last one's.
        segment = layout.segment[defaulted[done]]
        end = max(layout.segment_end[segment], defaulted[done] + 1)
        odds = lgd_odds[draw, period, segment] if random_lgd else 1.0
        lost, failed = 0.0, 0.0
        while done < len(defaulted) and defaulted[done] < end:
            i, done = defaulted[done], done + 1
            failed += rows[i, WEIGHT]
            if not len(bank):
                lost += _moved(rows[i, LOSS], layout.lgd[i], odds) if random_lgd else rows[i, LOSS]
                continue
            for j in range(start[i], start[i + 1]):
                part = _moved(bank_loss[j], bank_lgd[j], odds) if random_lgd else bank_loss[j]
                lost += part
                loss[draw, period, 1 + bank[j]] += part
                weight[draw, 1 + bank[j]] += 1.0 if layout.counts_borrowers else bank_weight[j]
                by_segment[segment, 1 + bank[j]] += importance[draw] * part
        loss[draw, period, 0] += lost
        weight[draw, 0] += failed
        by_segment[segment, 0] += importance[draw] * lost


@compiled
def simulate_names(
    layout: Layout,
    shift: Floats,
    lgd_odds: Floats,
    large_name_period: Ints,
    rng: np.random.Generator,
    tally: Tally,
    by_segment: bool,
    own: Own | None,
) -> None:
    """Add the single borrowers' defaults to the tally.

    `shift` is (draws, periods, segments), and so is `lgd_odds` unless it is empty.
    `large_name_period` (draws, large names) holds the period of each default.
    """
    draws, periods, _ = shift.shape
    bucketed = layout.buckets.start[-1]
    found = np.empty(len(layout.rows) + 1, np.uint32)
    failed = np.zeros(bucketed // 8 + 1 if periods > 1 else 0, np.uint8)
    scratch = _scratch(len(found))
    for draw in range(draws):
        failed[:] = 0
        for t in range(periods):
            defaults = _find_defaults(layout, shift[draw, t], rng, found, scratch, own, draw, t)
            defaults = _settle(layout, found, defaults, failed, large_name_period[draw], t)
            defaulted, loss, weight = found[:defaults], tally.loss[draw, t], tally.weight[draw]
            if by_segment or len(lgd_odds):
                _book_by_segment(layout, defaulted, lgd_odds, tally, draw, t)
            elif layout.counts_borrowers and len(loss) > 1:
                _book_by_head(layout, defaulted, scratch.doubtful, loss, weight)
            else:
                _book_defaults(layout, defaulted, loss, weight)


@compiled
def _logistic(values: Floats) -> None:
    """In place, to 13 digits. Plain arithmetic runs on vector instructions, and `exp` does not."""
    for i in range(len(values)):
        x = min(max(values[i], -LOGISTIC_REACH), LOGISTIC_REACH) / -256.0
        odds = 0.0
        for term in EXP_SERIES:
            odds = odds * x + term
        for _ in range(8):
            odds *= odds
        values[i] = 1.0 / (1.0 + odds)


@compiled
def _normal(values: Floats) -> None:
    """In place, to 13 digits: a short Taylor series about a table's nearest entry."""
    for i in range(len(values)):
        if not abs(values[i]) < NORMAL_REACH:
            values[i] = _probability(Link.PROBIT.value, values[i])
            continue
        steps = np.rint(values[i] * NORMAL_STEPS_PER_UNIT)
        entry = np.uint64(np.int64(steps) + NORMAL_REACH * NORMAL_STEPS_PER_UNIT)
        x = steps / NORMAL_STEPS_PER_UNIT
        d, xx = values[i] - x, x * x
        series = x * (3 - xx) * (1 / 24) + d * (xx * (xx - 6) + 3) * (1 / 120)
        series = 1 + d * (x * -0.5 + d * ((xx - 1) * (1 / 6) + d * series))
        values[i] = NORMAL_TABLE[entry, 0] + NORMAL_TABLE[entry, 1] * d * series


@compiled
def _add_own_terms(index: Floats, own: Own) -> None:
    """To the pools' indices, (draws, periods, pools)."""
    draws, periods, pools = index.shape
    profile, loadings = own.profile[-pools:], own.loadings[-pools:]
    offset, by_age, errors = own.offset, own.profile_loadings, own.errors
    for draw in range(draws):
        for pool in range(pools):
            lasting = 0.0
            for j in range(loadings.shape[1]):
                lasting += loadings[pool, j] * errors[draw, j]
            for t in range(periods):
                moved = lasting + offset[t, profile[pool]]
                for j in range(by_age.shape[2]):
                    moved += by_age[t, profile[pool], j] * errors[draw, j]
                index[draw, t, pool] += moved


@compiled
def pool_probabilities(layout: Layout, shift: Floats, own: Own | None) -> Floats:
    """(draws, periods, pools)"""
    draws, periods, _ = shift.shape
    pools = len(layout.pool_count)
    rows, segments = layout.rows[-pools:], layout.segment[-pools:]
    index = np.empty((draws, periods, pools))
    for draw in range(draws):
        for t in range(periods):
            for pool in range(pools):
                moved = rows[pool, SLOPE] * shift[draw, t, segments[pool]]
                index[draw, t, pool] = rows[pool, INTERCEPT] + moved
    if own is not None:
        _add_own_terms(index, own)
    flat = index.reshape(-1)
    if layout.link == Link.LOGIT:
        _logistic(flat)
    elif layout.link == Link.PROBIT:
        _normal(flat)
    else:
        for i in range(len(flat)):
            flat[i] = _probability(layout.link, flat[i])
    return index


@compiled
def simulate_pools(
    layout: Layout, probability: Floats, lgd_odds: Floats, rng: np.random.Generator, tally: Tally
) -> None:
    """Add the pools' and the sector totals' defaults. `probability` is (draws, periods, pools)."""
    loss, weight, by_segment, importance = tally
    start, _, bank, bank_loss, bank_lgd, bank_weight, _ = layout.holdings
    draws, periods, pools = probability.shape
    counts, first, random_lgd = layout.pool_count, len(layout.rows) - pools, len(lgd_odds) > 0
    rows, segments, lgd = layout.rows[first:], layout.segment[first:], layout.lgd[first:]
    whole = np.where(np.isinf(counts), 1.0, counts)
    alive, shares, weighted = np.empty(pools), np.empty(pools), np.zeros(pools)
    only_totals, used_up = np.isinf(counts).all(), 0.0 if layout.constant_balance else 1.0
    for draw in range(draws):
        for pool in range(pools):
            alive[pool] = whole[pool]
        for t in range(periods):
            for pool in range(pools):
                if only_totals or math.isinf(counts[pool]):
                    shares[pool] = alive[pool] * probability[draw, t, pool]
                    alive[pool] -= used_up * shares[pool]
                else:
                    defaults = rng.binomial(int(alive[pool]), probability[draw, t, pool])
                    shares[pool] = defaults / counts[pool]
                    alive[pool] -= defaults
            lost, failed, this_draw = 0.0, 0.0, importance[draw]
            for pool in range(pools):
                share, own = shares[pool], shares[pool] * rows[pool, LOSS]
                odds = 1.0
                if random_lgd:
                    odds = lgd_odds[draw, t, segments[pool]]
                    own = _moved(own, lgd[pool], odds)
                if len(bank):
                    own = 0.0
                    for j in range(start[first + pool], start[first + pool + 1]):
                        part = share * bank_loss[j]
                        if random_lgd:
                            part = _moved(part, bank_lgd[j], odds)
                        own += part
                        loss[draw, t, 1 + bank[j]] += part
                        held = counts[pool] if layout.counts_borrowers else bank_weight[j]
                        weight[draw, 1 + bank[j]] += share * held
                        by_segment[segments[pool], 1 + bank[j]] += this_draw * part
                lost, failed = lost + own, failed + share * rows[pool, WEIGHT]
                weighted[pool] += this_draw * own
            loss[draw, t, 0] += lost
            weight[draw, 0] += failed
    for pool in range(pools):
        by_segment[segments[pool], 0] += weighted[pool]


@compiled
def curve_totals(grid: Floats, log_values: Floats, shift: Floats) -> Floats:
    """(draws,): curves of (segments, points), interpolated in logs and added over all shifts."""
    draws, periods, segments = shift.shape
    totals, last = np.zeros(draws), grid.shape[1] - 1 - 1e-9
    for k in range(segments):
        low, per_step = grid[k, 0], 1.0 / (grid[k, 1] - grid[k, 0])
        for draw in range(draws):
            for t in range(periods):
                place = min(max((shift[draw, t, k] - low) * per_step, 0.0), last)
                cell = int(place)
                rise = log_values[k, cell + 1] - log_values[k, cell]
                totals[draw] += math.exp(log_values[k, cell] + rise * (place - cell))
    return totals


class Credits(NamedTuple):
    """What a replay adds to. Here even a lone bank has holdings."""

    start: Ints
    """(obligors + 1,)"""
    bank: Ints
    loss: Floats
    lgd: Floats
    worth: Floats
    """(draws, banks, MEASURES): what a loss in each draw counts for."""
    sums: Floats
    """(holdings, MEASURES): what each one lost, times that worth."""


@intrinsic  # type: ignore[untyped-decorator]
def _add_scaled(_: Any, target: Any, row: Any, source: Any, source_row: Any, factor: Any) -> Any:
    """target[row] += factor * source[source_row], as one vector, which numba does not find."""

    def generate(context: Any, builder: Any, signature: Any, given: Any) -> None:
        vector = ir.VectorType(ir.DoubleType(), MEASURES)

        def address(at: int) -> Any:
            data = context.make_array(signature.args[at])(context, builder, given[at]).data
            return builder.gep(builder.bitcast(data, vector.as_pointer()), [given[at + 1]])

        factors = vector(None)
        for lane in range(MEASURES):
            factors = builder.insert_element(factors, given[4], ir.IntType(32)(lane))
        old, added = (builder.load(address(at), align=8, typ=vector) for at in (0, 2))
        builder.store(builder.fadd(old, builder.fmul(factors, added)), address(0), align=8)

    rows = numba.float64[:, ::1]
    return numba.void(rows, numba.uint64, rows, numba.uint64, numba.float64), generate


@compiled
def _credit(layout: Layout, lgd_odds: Floats, credits: Credits, found: Ints, lists: Ints) -> None:
    """Each row of `lists` is a draw, a period, and where its defaults begin and end in `found`.

    The book is swept once, a piece at a time, so that the piece's sums stay in the cache.
    """
    start, bank, loss, lgd, worth, sums = credits
    segment, random_lgd = layout.segment, len(lgd_odds) > 0
    banks, worths = np.uint64(worth.shape[1]), worth.reshape(-1, MEASURES)
    for piece_end in range(PIECE, len(layout.rows) + PIECE, PIECE):
        # Touching the piece in order fills the cache far sooner than the defaults would.
        for held in range(start[piece_end - PIECE], start[min(piece_end, len(layout.rows))]):
            sums[held, -1] = loss[held] + bank[held]
        for row in range(len(lists)):
            draw, t = np.uint64(lists[row, 0]), np.uint64(lists[row, 1])
            at, end = np.uint64(lists[row, 2]), np.uint64(lists[row, 3])
            while at < end and found[at] < piece_end:
                i, at = found[at], at + np.uint64(1)
                j, last = np.uint64(start[i]), np.uint64(start[i + np.uint64(1)])
                while j < last:
                    lost = loss[j]
                    if random_lgd:
                        lost = _moved(lost, lgd[j], lgd_odds[draw, t, segment[i]])
                    _add_scaled(sums, j, worths, draw * banks + bank[j], lost)
                    j += np.uint64(1)
            lists[row, 2] = at
            for line in range(LINES_AHEAD):  # The processor cannot follow so many lists itself.
                _prefetch(found, at + np.uint64(line * CACHE_LINE // found.itemsize))


@compiled
def replay_names(
    layout: Layout,
    shift: Floats,
    lgd_odds: Floats,
    large_name_period: Ints,
    rng: np.random.Generator,
    credits: Credits,
    own: Own | None,
) -> None:
    """Find the very defaults of `simulate_names` again, and credit each to its holders."""
    draws, periods, _ = shift.shape
    room = KEPT_PER_OBLIGOR * len(layout.rows)
    kept, lists = np.empty(room + len(layout.rows) + 1, np.uint32), np.empty((BATCH, 4), np.int64)
    failed = np.zeros(layout.buckets.start[-1] // 8 + 1 if periods > 1 else 0, np.uint8)
    scratch, used, listed = _scratch(len(layout.rows) + 1), 0, 0
    for draw in range(draws):
        failed[:] = 0
        counts = credits.worth[draw].any()
        for t in range(periods):
            found = kept[used:]
            if not counts:  # Its random numbers must still be used up.
                _find_candidates(layout, shift[draw, t], rng, found, scratch, own, draw, t)
                continue
            defaults = _find_defaults(layout, shift[draw, t], rng, found, scratch, own, draw, t)
            defaults = _settle(layout, found, defaults, failed, large_name_period[draw], t)
            lists[listed] = draw, t, used, used + defaults
            used, listed = used + defaults, listed + 1
            if used > room or listed == BATCH:
                _credit(layout, lgd_odds, credits, kept, lists[:listed])
                used, listed = 0, 0
    _credit(layout, lgd_odds, credits, kept, lists[:listed])


@compiled
def replay_pools(
    layout: Layout,
    probability: Floats,
    lgd_odds: Floats,
    rng: np.random.Generator,
    credits: Credits,
) -> None:
    """The same for `simulate_pools`, whose order of drawing it must keep."""
    start, bank, loss, lgd, worth, sums = credits
    draws, periods, pools = probability.shape
    counts, first, random_lgd = layout.pool_count, len(layout.rows) - pools, len(lgd_odds) > 0
    alive, used_up = np.empty(pools), 0.0 if layout.constant_balance else 1.0
    for draw in range(draws):
        for pool in range(pools):
            alive[pool] = 1.0 if math.isinf(counts[pool]) else counts[pool]
        for t in range(periods):
            for pool in range(pools):
                if math.isinf(counts[pool]):
                    failed = alive[pool] * probability[draw, t, pool]
                    alive[pool] -= used_up * failed
                else:
                    defaults = rng.binomial(int(alive[pool]), probability[draw, t, pool])
                    failed = defaults / counts[pool]
                    alive[pool] -= defaults
                i = first + pool
                for j in range(start[i], start[i + 1]):
                    lost, holder = failed * loss[j], bank[j]
                    if random_lgd:
                        lost = _moved(lost, lgd[j], lgd_odds[draw, t, layout.segment[i]])
                    for k in range(MEASURES):
                        sums[j, k] += lost * worth[draw, holder, k]


@compiled
def add_rows(target: Floats, into: Ints, source: Floats, of: Ints, factors: Floats) -> None:
    """A sparse matrix times `source`, added to `target`. Both have MEASURES columns."""
    for k in range(np.uint64(len(factors))):
        _add_scaled(target, np.uint64(into[k]), source, np.uint64(of[k]), factors[k])


@compiled
def add_moments(
    totals: Floats, moments: Floats, sums: Floats, bank: Ints, controls: Floats
) -> None:
    """Add one batch's `sums` (items, MEASURES) to `totals`; and to `moments` (items, WITH_ERRORS,
    3) their squares and their products with `controls` (banks, WITH_ERRORS, 2).

    `totals` and `moments` leave `MEAN` out where it is known.
    """
    first = np.uint64(moments.shape[1] < WITH_ERRORS)
    for i in range(np.uint64(len(sums))):
        n = bank[i]
        for k in range(MEASURES - 1):
            if k >= first:
                totals[i, np.uint64(k) - first] += sums[i, k]
        for k in range(WITH_ERRORS):
            if k >= first:
                value, at = sums[i, k], np.uint64(k) - first
                moments[i, at, 0] += value * value
                moments[i, at, 1] += value * controls[n, k, 0]
                moments[i, at, 2] += value * controls[n, k, 1]


@compiled
def values_and_scatter(
    totals: Floats, moments: Floats, rows: Ints, bank: Ints, products: Floats, found: Floats
) -> None:
    """Write those of `rows` to `found` (2, WITH_ERRORS, items). The scatter is the sum of the
    squares of each batch's sum, less what the luck that all share explains of it. `products`
    (banks, WITH_ERRORS, 2, 2) are those of the controls.

    More draws in the tail than is due lift VaR, and so push out losses that are worth the
    item's VaR contribution. A VaR that is off moves the item's by its slope.
    """
    follows = MEAN, VAR, VAR_SLOPE, OWN_VAR, OWN_VAR_SLOPE
    first, wide, wider = WITH_ERRORS - moments.shape[1], totals.shape[1], 3 * moments.shape[1]
    for item in range(len(rows)):
        soon = rows[min(item + ROWS_AHEAD, len(rows) - 1)]
        for column in 0, wide - 1:
            _prefetch(totals, soon * wide + column)
        for column in 0, wider // 2, wider - 1:
            _prefetch(moments, soon * wider + column)
        _prefetch(bank, soon)
        i, n = rows[item], bank[rows[item]]
        for k in range(first, WITH_ERRORS):
            at = k - first
            a, b = totals[i, at], totals[i, follows[k] - first]
            by_a = a * products[n, k, 0, 0] + 2 * (b * products[n, k, 0, 1] - moments[i, at, 1])
            by_b = b * products[n, k, 1, 1] - 2 * moments[i, at, 2]
            found[0, k, item] = a
            found[1, k, item] = max(moments[i, at, 0] + a * by_a + b * by_b, 0.0)
