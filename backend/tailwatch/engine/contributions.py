"""Contributions to expected loss, ES and VaR, from a second pass over the same draws.

Once the first pass is over, it is known what each draw counts for. The blocks are then drawn
again, and each default is credited to its positions. Only sums are kept, a batch of blocks at a
time, and the scatter between the batches gives the errors.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from tailwatch.engine import kernel
from tailwatch.engine.arrays import Floats, Ints, sum_by
from tailwatch.engine.book import Book
from tailwatch.engine.kernel import ES, MEAN, OWN_ES, OWN_VAR, OWN_VAR_SLOPE, VAR, VAR_SLOPE
from tailwatch.engine.measures import Sample
from tailwatch.engine.run import Progress
from tailwatch.engine.simulator import Draws, Ensemble
from tailwatch.engine.tail_weights import tail_weights
from tailwatch.engine.tasks import Tasks

MOST_BATCHES, FEWEST_BATCHES, BATCH_VALUES = 64, 16, 8_000_000
"""Every batch costs a sweep over the positions, so a long book gets fewer."""


@dataclass(frozen=True, eq=False)
class Parts:
    """Items that are made of positions: so much of each `position` is in its `piece`."""

    piece: Ints
    position: Ints
    share: Floats
    bank: Ints
    """(items,): whose own figures apply. Any will do for an item that spans banks."""
    sums: Sequence[sparse.csc_array] = ()
    """Applied in turn, they make the items of the pieces."""

    @property
    def pieces(self) -> int:
        return int(self.sums[0].shape[1]) if self.sums else len(self.bank)


@dataclass(frozen=True, eq=False)
class Contributions:
    """Both (5, items), from `MEAN` to `OWN_VAR`."""

    value: Floats
    se: Floats


def summing(into: Ints, of: Ints, values: Floats, shape: tuple[int, int]) -> sparse.csc_array:
    return sparse.csc_array((values, (into.astype(np.int32), of.astype(np.int32))), shape)


def _lines(*shape: int) -> Floats:
    """Zeros of (*shape, MEASURES), with each row in one cache line."""
    size = math.prod(shape) * kernel.MEASURES
    zeros = np.zeros(size + kernel.MEASURES)
    skipped = -zeros.ctypes.data % kernel.CACHE_LINE // zeros.itemsize
    return zeros[skipped : skipped + size].reshape(*shape, kernel.MEASURES)


def _add_up(matrices: Sequence[sparse.coo_array], values: Floats) -> Floats:
    for each in matrices:
        source, values = values, _lines(each.shape[0])
        kernel.add_rows(values, each.row, source, each.col, each.data)
    return values


def _of_parts(parts: Parts, values: Floats) -> Floats:
    """From one value for each position."""
    values = sum_by(parts.piece, values[parts.position] * parts.share, parts.pieces)
    for each in parts.sums:
        values = np.asarray(each @ values)
    return values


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
        # Sums stay in the kernel's order until the end, as reordering every batch would be slow.
        count, self._row = len(slots.loss), np.full(size, -1, np.int32)
        self._row[slots.position] = np.arange(count, dtype=np.int32)
        idle = np.flatnonzero(self._row < 0)
        self._row[idle], self._rows = count + np.arange(len(idle)), count + len(idle)
        self._split = np.zeros(0, np.int64)
        if self._rows > size:
            self._split = np.flatnonzero(self._row[slots.position] != np.arange(count))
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
        """Of every position, and then of these parts."""
        scattered = self._scatter(parts, threads, progress)
        known = self._known()
        own = [known, *([_of_parts(each, values) for values in known] for each in parts)]
        banks = [self._book.positions.bank, *(each.bank for each in parts)]
        return [self._finish(*each) for each in zip(scattered, banks, own, strict=True)]

    def _scatter(self, parts: Sequence[Parts], threads: int, progress: Progress) -> list[Floats]:
        """The values and their scatter, as `kernel.values_and_scatter` gives them."""
        of_idle = self._book.positions.bank[self._row >= len(self._slots.bank)]
        banks = [np.append(self._slots.bank, of_idle.astype(np.uint32))]
        banks += [each.bank.astype(np.uint32) for each in parts]
        matrices = [[], *(self._matrices(each) for each in parts)]
        spared = int(self._losses[0].exact_mean is not None)
        totals = [np.zeros((len(each), kernel.MEASURES - 1 - spared)) for each in banks]
        moments = [np.zeros((len(each), kernel.WITH_ERRORS - spared, 3)) for each in banks]

        def batch(number: int) -> list[Floats]:
            sums = self._sums(number)
            return [_add_up(each, sums) for each in matrices]

        number = 0
        for found in Tasks(batch, range(self._batches)).results(threads):
            for at, bank in enumerate(banks):
                kernel.add_moments(totals[at], moments[at], found[at], bank, self._controls[number])
            del found  # So that the next batch can have its memory.
            progress((number := number + 1) / self._batches)
        products = np.einsum("bnki,bnkj->nkij", self._controls, self._controls).copy()
        rows = [self._row, *(np.arange(len(each.bank), dtype=np.int32) for each in parts)]
        scattered = [np.zeros((2, kernel.WITH_ERRORS, len(each))) for each in rows]
        for at, bank in enumerate(banks):
            kernel.values_and_scatter(
                totals[at], moments[at], rows[at], bank, products, scattered[at]
            )
        return scattered

    def _matrices(self, parts: Parts) -> list[sparse.coo_array]:
        """Their entries follow the columns, so that what they add up is read in order."""
        shape = parts.pieces, self._rows
        pieces = summing(parts.piece, self._row[parts.position], parts.share, shape)
        return [each.tocoo(copy=False) for each in (pieces, *parts.sums)]

    def _sums(self, batch: int) -> Floats:
        """(rows, MEASURES)"""
        slots, banks = self._slots, self._book.banks
        sums = _lines(self._rows)
        for number in np.flatnonzero(self._batch == batch).tolist():
            part = slice(*self._edges[number : number + 2])
            draws = int(part.stop - part.start)
            worth = _lines(draws, banks)
            worth[:, :, [MEAN, ES, VAR, VAR_SLOPE]] = self._whole[part, None]
            own = self._own_tails[part].toarray().reshape(draws, banks, 3)
            worth[:, :, [OWN_ES, OWN_VAR, OWN_VAR_SLOPE]] = own
            shift, _, z = self._ensemble.worlds(self._member, self._seed, number, draws)
            credits = kernel.Credits(slots.start, slots.bank, slots.loss, slots.lgd, worth, sums)
            self._ensemble.members[self._member].replay(shift, self._seed, number, z, credits)
        np.add.at(sums, self._row[slots.position[self._split]], sums[self._split])
        return sums

    def _known(self) -> list[Floats]:
        """For each position: the borrowers that may fail, and their loss; the certain loss; and
        the mean of the rest, if the model has it in closed form."""
        obligors, positions = self._book.obligors, self._book.positions
        of, loss = positions.obligor, positions.loss
        may_fail = (np.isfinite(obligors.intercept) & np.isfinite(obligors.count))[of]
        certain = loss * (obligors.intercept == np.inf)[of]
        pd = 0.0 if obligors.horizon_pd is None else obligors.horizon_pd[of]
        heads = np.where(may_fail, obligors.count[of], 0.0)
        return [heads, loss * may_fail, certain, (loss - certain) * pd]

    def _finish(self, scattered: Floats, bank: Ints, known: Sequence[Floats]) -> Contributions:
        value, squares = scattered
        squares *= self._batches / (self._batches - 1)
        se = np.sqrt(squares, out=squares)

        # What was never seen to fail is still uncertain, by one default of its usual borrower.
        heads, at_stake, certain, mean = known
        usual = at_stake / np.maximum(heads, 1.0)
        for errors, worth in zip(se, self._one_default.T, strict=True):
            np.maximum(errors, usual * worth[bank], out=errors)

        if self._losses[0].exact_mean is not None:
            value[MEAN], se[MEAN] = mean, 0.0
            uncut = np.array([each.is_uncut(self._level) for each in self._losses])
            own = uncut[-self._book.banks :][bank]
            for es, var, where in (ES, VAR, np.full(len(own), uncut[0])), (OWN_ES, OWN_VAR, own):
                value[es, where] = value[MEAN, where] / (1 - self._level)
                se[es, where] = se[var, where] = 0.0
        value += certain
        return Contributions(value, se)
