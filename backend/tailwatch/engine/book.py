"""Who can default, and what each bank then loses."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tailwatch.engine.arrays import Floats, Ints, sum_by
from tailwatch.engine.links import Link
from tailwatch.engine.own_terms import OwnTerms


@dataclass(frozen=True, eq=False)
class Obligors:
    """One entry a borrower (count 1), a pool of equal borrowers (n) or a sector total (inf).

    An intercept of -inf never defaults; +inf defaults in the first period. Slopes are not negative.
    """

    link: Link
    intercept: Floats
    slope: Floats
    segment: Ints
    count: Floats
    horizon_pd: Floats | None = None
    """Where the model knows it in closed form. Expected loss is then exact."""
    own: OwnTerms | None = None

    def given(self, errors: Floats) -> "Obligors":
        """With these parameter errors for certain."""
        if self.own is None:
            return self
        moved, left = self.own.given(errors)
        return replace(self, intercept=self.intercept + moved, own=left)


@dataclass(frozen=True, eq=False)
class Positions:
    """What a bank has lent to an obligor. A pair of obligor and bank occurs at most once."""

    obligor: Ints
    bank: Ints
    exposure: Floats
    loss: Floats
    """Exposure times loss given default."""


@dataclass(frozen=True, eq=False)
class Book:
    obligors: Obligors
    positions: Positions
    banks: int = 1
    constant_balance: bool = False
    """Whether what a sector total loses is replaced, rather than gone for later periods."""

    def __post_init__(self) -> None:
        # The compiled kernel checks no bounds, so a faulty model must be stopped here.
        obligors, positions = self.obligors, self.positions
        if {len(obligors.slope), len(obligors.segment), len(obligors.count)} != {self.size}:
            raise ValueError("the obligors' arrays differ in length")
        if obligors.own and len(obligors.own.profile) != self.size:
            raise ValueError("the obligors' own terms differ in length")
        if np.isnan(obligors.intercept).any() or not (obligors.count >= 1).all():
            raise ValueError("an intercept is not a number, or a count is below 1")
        for values in (obligors.slope, positions.exposure, positions.loss):
            if not (np.isfinite(values).all() and (values >= 0).all()):
                raise ValueError("slopes, exposures and losses must be finite and not negative")
        for index, limit in ((positions.obligor, self.size), (positions.bank, self.banks)):
            if len(index) != len(positions.loss) or index.min() < 0 or index.max() >= limit:
                raise ValueError("a position names an obligor or a bank that does not exist")

    @property
    def size(self) -> int:
        return len(self.obligors.intercept)

    @cached_property
    def counts_borrowers(self) -> bool:
        """A sector total has no names to count, so with one the default rate is by exposure."""
        return bool(np.isfinite(self.obligors.count).all())

    @cached_property
    def obligor_loss(self) -> Floats:
        return self.by_obligor(self.positions.loss)

    @cached_property
    def obligor_weight(self) -> Floats:
        """Each obligor's weight in the whole book's default rate."""
        if self.counts_borrowers:
            return self.obligors.count
        return self.by_obligor(self.positions.exposure)

    @property
    def position_weight(self) -> Floats:
        """Each position's weight in its bank's default rate."""
        if self.counts_borrowers:
            return self.obligors.count[self.positions.obligor]
        return self.positions.exposure

    def by_obligor(self, per_position: Floats) -> Floats:
        return sum_by(self.positions.obligor, per_position, self.size)

    def by_bank(self, per_position: Floats) -> Floats:
        if self.banks == 1:
            return np.array([per_position.sum()])
        return sum_by(self.positions.bank, per_position, self.banks)

    def by_segment(self, per_position: Floats, segments: int) -> Floats:
        """(segments, 1 + banks): the whole book's sums, and each bank's."""
        cell = self.obligors.segment[self.positions.obligor] * self.banks + self.positions.bank
        banks = sum_by(cell, per_position, segments * self.banks).reshape(segments, -1)
        return np.column_stack([banks.sum(axis=1), banks])

    def loss_given(self, defaulted: Floats) -> Floats:
        """(1 + banks,): the whole book's loss and each bank's, if these shares default."""
        if self.banks == 1 or not defaulted.any():
            return np.full(1 + self.banks, (self.obligor_loss * defaulted).sum())
        banks = self.by_bank(self.positions.loss * defaulted[self.positions.obligor])
        return np.concatenate([[banks.sum()], banks])

    def weight_given(self, defaulted: Floats) -> Floats:
        """(1 + banks,): the same for the default rate's numerator."""
        if self.banks == 1 or not defaulted.any():
            return np.full(1 + self.banks, (self.obligor_weight * defaulted).sum())
        banks = self.by_bank(self.position_weight * defaulted[self.positions.obligor])
        return np.concatenate([[(self.obligor_weight * defaulted).sum()], banks])
