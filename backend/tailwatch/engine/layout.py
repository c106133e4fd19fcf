"""Sorts a book into the buckets and arrays that the kernel reads."""

import numpy as np

from tailwatch.engine import kernel
from tailwatch.engine.arrays import Floats, Ints
from tailwatch.engine.book import Book
from tailwatch.engine.own_terms import OwnTerms
from tailwatch.engine.world import LinearWorld

REFERENCE_STRESS = 2.0
"""Most of the work is done in worlds about this many standard deviations into the tail."""
FALSE_ALARMS_PER_BUCKET = 2.0
SORT_STEPS_PER_UNIT = 128


def reference_shift(world: LinearWorld) -> Floats:
    """(segments,): the shift around which each segment's buckets are tightest."""
    return np.asarray((world.centre + REFERENCE_STRESS * world.spread).mean(axis=0))


def lay_out(
    book: Book, world: LinearWorld, large_names: Ints, random_lgd: bool
) -> tuple[kernel.Layout, kernel.Own | None, Ints]:
    """The last is the obligor in each of the layout's rows."""
    obligors, own = book.obligors, book.obligors.own
    uncertain = np.isfinite(obligors.intercept)
    is_bucketed = uncertain & (obligors.count == 1)
    is_bucketed[large_names] = False
    bound = obligors.intercept
    if own:
        radius = own.radius()
        bound = bound + radius * _reference_length(own)
    bucketed, buckets = _bucket(book, world, np.flatnonzero(is_bucketed), bound)
    pools = np.flatnonzero(uncertain & (obligors.count > 1))
    order = np.concatenate([bucketed, large_names, pools])

    rows = np.empty((len(order), 4))
    rows[:, kernel.INTERCEPT] = obligors.intercept[order]
    rows[:, kernel.SLOPE] = obligors.slope[order]
    rows[:, kernel.LOSS] = loss = book.obligor_loss[order]
    rows[:, kernel.WEIGHT] = book.obligor_weight[order]
    lgd = np.zeros(0)
    if random_lgd:
        lgd = lgd_of(book.obligor_loss, book.by_obligor(book.positions.exposure))[order]
    layout = kernel.Layout(
        link=int(obligors.link),
        hazard_table=kernel.hazard_table(obligors.link),
        rows=rows,
        loss=loss,
        segment=obligors.segment[order].astype(np.uint32),
        segment_end=np.cumsum(np.bincount(obligors.segment[bucketed], minlength=world.segments)),
        lgd=lgd,
        buckets=buckets,
        holdings=holdings(book, order, random_lgd) if book.banks > 1 else _no_holdings(),
        pool_count=obligors.count[pools],
        constant_balance=book.constant_balance,
        counts_borrowers=book.counts_borrowers,
    )
    return layout, _own(own.take(order), radius[order], layout) if own else None, order


def _reference_length(own: OwnTerms) -> float:
    """Most draws' errors are a little shorter than this."""
    return float(np.sqrt(own.errors)) + 0.5 if own.errors else 0.0


def _own(own: OwnTerms, radius: Floats, layout: kernel.Layout) -> kernel.Own:
    """Errors move an index by at most their length times its radius, which bounds each bucket."""
    buckets, length = layout.buckets, _reference_length(own)
    first, members = buckets.start[:-1], slice(buckets.start[-1])
    rows, radius = layout.rows[members], radius[members]
    reference = np.repeat(buckets.reference_shift, np.diff(buckets.start))
    bound = rows[:, kernel.INTERCEPT] + rows[:, kernel.SLOPE] * reference + radius * length
    tops = [np.maximum.reduceat(bound + each[own.profile[members]], first) for each in own.offset.T]
    return kernel.Own(
        profile=own.profile.astype(np.uint32),
        offset=own.offset.T.copy(),
        loadings=own.loadings.copy(),
        profile_loadings=own.profile_loadings.swapaxes(0, 1).copy(),
        top_index=np.array(tops),
        reference_length=length,
        low_radius=np.minimum.reduceat(radius, first),
        high_radius=np.maximum.reduceat(radius, first),
        errors=np.zeros((0, own.errors)),
    )


def work_per_draw(layout: kernel.Layout, world: LinearWorld) -> float:
    """Roughly what one draw costs, counted in defaults. It sizes the blocks."""
    buckets = layout.buckets
    cells = (buckets.top_index - kernel.TABLE_START) * kernel.TABLE_STEPS_PER_UNIT
    hazard = layout.hazard_table[np.clip(cells, 0, kernel.TABLE_CELLS).astype(np.int64)]
    defaults = float((np.diff(buckets.start) * np.minimum(hazard, 1.0)).sum())
    evaluated = len(layout.rows) - int(buckets.start[-1])
    per_period = defaults + len(buckets.segment) + 8 * evaluated + world.segments
    return world.periods * per_period + 2 * world.dimension + 50


def _bucket(
    book: Book, world: LinearWorld, members: Ints, intercept: Floats
) -> tuple[Ints, kernel.Buckets]:
    obligors, reference = book.obligors, reference_shift(world)
    segment = obligors.segment[members].astype(np.min_scalar_type(world.segments))
    slope = obligors.slope[members]
    index = intercept[members] + slope * reference[segment]
    # Short integer keys get NumPy's radix sort, which is linear and alike on every processor.
    key = (np.clip(index, -100, 100) * SORT_STEPS_PER_UNIT).astype(np.int16)
    order = np.argsort(key, kind="stable")
    order = order[np.argsort(segment[order], kind="stable")]
    index, slope, sorted_segment = index[order], slope[order], segment[order].astype(np.int64)

    table = kernel.hazard_table(obligors.link)
    start = kernel.cut_buckets(index, sorted_segment, table, FALSE_ALARMS_PER_BUCKET)
    first = start[:-1]
    return members[order], kernel.Buckets(
        start=start,
        segment=sorted_segment[first],
        reference_shift=reference[sorted_segment[first]],
        top_index=np.maximum.reduceat(index, first),
        bottom_index=np.minimum.reduceat(index, first),
        low_slope=np.minimum.reduceat(slope, first),
        high_slope=np.maximum.reduceat(slope, first),
    )


def holdings(book: Book, order: Ints, random_lgd: bool) -> kernel.Holdings:
    """The positions in these obligors, in their order."""
    positions, none = book.positions, np.zeros(0)
    holders = np.bincount(positions.obligor, minlength=book.size).astype(np.int32)
    first, holders = (np.cumsum(holders, dtype=np.int32) - holders)[order], holders[order]
    start = np.zeros(len(order) + 1, np.int32)
    np.cumsum(holders, out=start[1:])
    places = np.repeat(first - start[:-1], holders) + np.arange(start[-1], dtype=np.int32)
    # The sort is quick, as most come in order.
    kept = np.argsort(positions.obligor, kind="stable").astype(np.uint32)[places]
    bank, loss = positions.bank.astype(np.uint32)[kept], positions.loss[kept]
    sole, alone = np.zeros(len(order), np.uint16), holders == 1
    sole[alone] = 1 + bank[start[:-1][alone]]
    lgd = lgd_of(loss, positions.exposure[kept]) if random_lgd else none
    weight = none if book.counts_borrowers else book.position_weight[kept]
    return kernel.Holdings(start.view(np.uint32), kept, bank, loss, lgd, weight, sole)


def _no_holdings() -> kernel.Holdings:
    places, amounts, sole = np.zeros(0, np.uint32), np.zeros(0), np.zeros(0, np.uint16)
    return kernel.Holdings(places, places, places, amounts, amounts, amounts, sole)


def lgd_of(loss: Floats, exposure: Floats) -> Floats:
    return np.asarray(np.divide(loss, exposure, out=np.zeros_like(loss), where=exposure > 0))
