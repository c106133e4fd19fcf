"""Contributions to expected loss, ES and VaR, from a second pass over the same draws.

Once the first pass is over, it is known what each draw counts for. The blocks are then drawn
again, and each default is credited to its positions. Only sums are kept, a batch of blocks at a
time, and the scatter between the batches gives the errors.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from tailwatch.engine import kernel
from tailwatch.engine.arrays import Floats, Ints
from tailwatch.engine.book import Book
from tailwatch.engine.measures import Sample
from tailwatch.engine.run import Progress
from tailwatch.engine.simulator import Draws, Ensemble
from tailwatch.engine.tail_weights import tail_weights
from tailwatch.engine.tasks import Tasks

MEAN, ES, VAR, OWN_ES, OWN_VAR, SLOPE, OWN_SLOPE = range(kernel.MEASURES)
"""`OWN_` is of the position's bank, and the others of the whole book."""
MOST_BATCHES, FEWEST_BATCHES, BATCH_VALUES = 64, 16, 8_000_000
"""Every batch costs a sweep over the positions, so a long book gets fewer."""


@dataclass(frozen=True, eq=False)
class Parts:
    """Items that are made of positions."""

    shares: sparse.csc_array | None
    """(items, positions): how much of each position is in each item. None for the positions."""
    bank: Ints
    """(items,): whose own figures apply. Any will do for an item that spans banks."""
    subtotals: sparse.csc_array | None = None
    """Further items, which follow those of `shares` and are sums of them."""

    def add_up(self, values: Floats) -> Floats:
        sums = values if self.shares is None else np.asarray(self.shares @ values)
        return sums if self.subtotals is None else np.concatenate([sums, self.subtotals @ sums])


@dataclass(frozen=True, eq=False)
class Contributions:
    """Both (items, 5), from `MEAN` to `OWN_VAR`."""

    value: Floats
    se: Floats


class Replay:
    """Of one member of an ensemble. `losses` are the samples of its columns."""

    def __init__(
        self,
        ensemble: Ensemble,
        member: int,
        book: Book,
        draws: Draws,
        losses: Sequence[Sample],
        level: float,
        seed: int,
    ) -> None:
        self._ensemble, self._member, self._book, self._seed = ensemble, member, book, seed
        self._losses, self._level = losses, level
        self._edges = np.append(0, np.cumsum(np.bincount(draws.block)))
        blocks, size = len(self._edges) - 1, len(book.positions.loss)
        self._batches = min(max(BATCH_VALUES // size, FEWEST_BATCHES), MOST_BATCHES, blocks)
        self._batch = np.arange(blocks) * self._batches // blocks
        self._slots = slots = ensemble.members[member].slots()
        count = len(slots.loss)
        self._to_positions = sparse.csr_array(
            (slots.loss, (slots.position, np.arange(count))), (size, count)
        )
        self._weigh(draws)

    def _weigh(self, draws: Draws) -> None:
        banks, ones = self._book.banks, np.ones(draws.loss.shape[1])
        self._controls = np.empty((self._batches, banks, kernel.WITH_ERRORS, 2))
        self._one_default = np.empty((banks, kernel.WITH_ERRORS))
        own = []
        for column, sample in enumerate(self._losses):
            values = draws.loss[:, :, column] @ ones
            found = tail_weights(
                sample, values, draws.weight, self._level, draws.block, self._batch
            )
            tails = np.column_stack([found.es, found.var, found.slope])
            typical = [each @ each for each in (found.mean, found.es, found.var)]
            controls = found.controls.swapaxes(0, 1)
            if column == 0:
                self._whole = np.column_stack([found.mean, tails])
                self._controls[:, :, :OWN_ES] = controls[:, None]
                self._one_default[:, :OWN_ES] = typical
            if column or banks == 1:
                own.append(sparse.csr_array(tails))
                self._controls[:, max(column - 1, 0), OWN_ES:] = controls[:, 1:]
                self._one_default[max(column - 1, 0), OWN_ES:] = typical[1:]
        self._own_tails = sparse.hstack(own, format="csr")
        if self._losses[0].exact_mean is not None:
            self._whole[:, 0] = 0.0

    def run(self, parts: Sequence[Parts], threads: int, progress: Progress) -> list[Contributions]:
        banks = [each.bank.astype(np.uint32) for each in parts]
        totals = [np.zeros((len(each), kernel.MEASURES)) for each in banks]
        moments = [np.zeros((len(each), kernel.WITH_ERRORS, 3)) for each in banks]

        def batch(number: int) -> list[Floats]:
            sums = self._sums(number)
            return [each.add_up(sums) for each in parts]

        work = self._edges[-1] / self._batches * self._ensemble.members[self._member].work_per_draw
        values = sum(each.size for each in totals)
        tasks = Tasks(batch, range(self._batches), work, values, self._ensemble.witness)
        for number, found in enumerate(tasks.results(threads)):
            for each in zip(totals, moments, found, banks, strict=True):
                kernel.add_moments(*each, self._controls[number])
            progress((number + 1) / self._batches)
        return [self._finish(*each) for each in zip(parts, totals, moments, strict=True)]

    def _sums(self, batch: int) -> Floats:
        """(positions, MEASURES)"""
        slots, banks = self._slots, self._book.banks
        sums = np.zeros((len(slots.loss), kernel.MEASURES))
        for number in np.flatnonzero(self._batch == batch).tolist():
            part = slice(*self._edges[number : number + 2])
            draws = int(part.stop - part.start)
            worth = np.empty((draws, banks, kernel.MEASURES))
            worth[:, :, [MEAN, ES, VAR, SLOPE]] = self._whole[part, None]
            own = self._own_tails[part].toarray().reshape(draws, banks, 3)
            worth[:, :, [OWN_ES, OWN_VAR, OWN_SLOPE]] = own
            shift, _, z = self._ensemble.worlds(self._member, self._seed, number, draws)
            credits = kernel.Credits(slots.start, slots.bank, slots.lgd, worth, sums)
            self._ensemble.members[self._member].replay(shift, self._seed, number, z, credits)
        return np.asarray(self._to_positions @ sums)

    @cached_property
    def _known(self) -> Floats:
        """For each position: the borrowers that may fail, and their loss; the certain loss; and
        the mean of the rest, if the model has it in closed form."""
        obligors, of, loss = (
            self._book.obligors,
            self._book.positions.obligor,
            self._book.positions.loss,
        )
        intercept, count = obligors.intercept[of], obligors.count[of]
        may_fail, is_certain = np.isfinite(intercept) & np.isfinite(count), intercept == np.inf
        pd = 0.0 if obligors.horizon_pd is None else obligors.horizon_pd[of]
        heads = np.where(may_fail, count, 0.0)
        return np.column_stack([heads, loss * may_fail, loss * is_certain, loss * pd * ~is_certain])

    def _errors(self, totals: Floats, moments: Floats, bank: Ints) -> Floats:
        """A batch's deviation is its sum, less what the luck that all share explains of it.

        More draws in the tail than is due lift VaR, and so push out losses that are worth the
        item's VaR contribution. A VaR that is off moves the item's by its slope.
        """
        products = np.einsum("bnki,bnkj->kijn", self._controls, self._controls)
        se = np.empty((kernel.WITH_ERRORS, len(bank)))
        for k, follows in enumerate((MEAN, VAR, SLOPE, OWN_VAR, OWN_SLOPE)):
            a, b, (squares, by_a, by_b) = totals[:, k].copy(), totals[:, follows], moments[:, k].T
            (aa, ab), (_, bb) = products[k]
            se[k] = squares + a * (a * aa[bank] + 2 * (b * ab[bank] - by_a))
            se[k] += b * (b * bb[bank] - 2 * by_b)
        return np.asarray(np.sqrt(se.clip(0.0) * self._batches / (self._batches - 1)).T)

    def _finish(self, parts: Parts, totals: Floats, moments: Floats) -> Contributions:
        value = totals[:, : kernel.WITH_ERRORS]
        se = self._errors(totals, moments, parts.bank)

        # What was never seen to fail is still uncertain, by one default of its usual borrower.
        heads, at_stake, certain, mean = parts.add_up(self._known).T
        usual = at_stake / np.maximum(heads, 1.0)
        np.maximum(se, usual[:, None] * self._one_default[parts.bank], out=se)

        if self._losses[0].exact_mean is not None:
            value[:, MEAN], se[:, MEAN] = mean, 0.0
            uncut = np.array([each.is_uncut(self._level) for each in self._losses])
            own = uncut[-self._book.banks :][parts.bank]
            for es, var, where in (ES, VAR, np.full(len(own), uncut[0])), (OWN_ES, OWN_VAR, own):
                value[where, es] = value[where, MEAN] / (1 - self._level)
                se[where, es] = se[where, var] = 0.0
        return Contributions(value + certain[:, None], se)
