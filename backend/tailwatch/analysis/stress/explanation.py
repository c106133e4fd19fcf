"""Splits a change in expected loss by its causes.

The loss is not linear in the macro variables, so each is given the slope that the loss has while
all of them move together from one scenario to the other (the Aumann-Shapley value). The parts
then add up and do not depend on any order. They are worked out on groups of similar borrowers.
"""

from collections.abc import Callable, Mapping

import numpy as np

from tailwatch.analysis.stress.results import Explanation
from tailwatch.engine.arrays import Floats, Ints, sum_by
from tailwatch.engine.book import Book
from tailwatch.engine.world import linearise
from tailwatch.models.binding import Binding

BANDS_PER_UNIT, WIDEST = 4, 40.0
STEP = 1e-4
_NOISE, _NOISE_WEIGHTS = np.polynomial.hermite_e.hermegauss(16)
_WAY, _WAY_WEIGHTS = np.polynomial.legendre.leggauss(5)


class Groups:
    def __init__(self, book: Book) -> None:
        obligors = book.obligors
        band = np.round(np.clip(obligors.intercept, -WIDEST, WIDEST) * BANDS_PER_UNIT)
        cell = obligors.segment * 4 * WIDEST * BANDS_PER_UNIT + band
        _, self._group = np.unique(cell, return_inverse=True)
        self._sizes = np.bincount(self._group)
        self._segment = np.round(self._mean(obligors.segment)).astype(np.int64)

    def explain(
        self, before: Binding, after: Binding, change: Mapping[str, Floats], totals: list[float]
    ) -> list[Explanation]:
        """One for each of `totals`, the simulated changes of the whole book and of each bank."""
        whole, losses = sum(change.values()), self._losses(before.book)
        share_before = self._share_lost(before)
        by_variable = {name: np.zeros(len(self._sizes)) for name in change}
        for along, weight in zip((_WAY + 1) / 2, _WAY_WEIGHTS / 2, strict=True):
            here = share_before(along * whole)
            for name, part in change.items():
                ahead = share_before(along * whole + STEP * part)
                by_variable[name] += weight * (ahead - here) / STEP
        final = self._share_lost(after)(0.0)
        uncertainty = losses @ (final - share_before(whole))
        lgd = (self._losses(after.book) - losses) @ final
        explanations = []
        for column, total in enumerate(totals):
            variables = {name: losses[column] @ share for name, share in by_variable.items()}
            explained = sum(variables.values()) + uncertainty[column] + lgd[column]
            explanations.append(
                Explanation(
                    variables=variables,
                    uncertainty=uncertainty[column],
                    lgd=lgd[column],
                    remainder=total - explained,
                )
            )
        return explanations

    def _losses(self, book: Book) -> Floats:
        """(1 + banks, groups)"""
        positions, groups = book.positions, len(self._sizes)
        cell = positions.bank * groups + self._group[positions.obligor]
        banks = sum_by(cell, positions.loss, book.banks * groups).reshape(book.banks, groups)
        return np.vstack([banks.sum(axis=0), banks])

    def _mean(self, values: Floats | Ints) -> Floats:
        return np.asarray(np.bincount(self._group, values) / self._sizes)

    def _share_lost(self, binding: Binding) -> Callable[[Floats | float], Floats]:
        """Each group's, with the centre moved by so much, as if each period's noise were new."""
        book, world = binding.book, linearise(binding.world)
        intercept = self._mean(np.clip(book.obligors.intercept, -WIDEST, WIDEST))[:, None]
        slope, noise = self._mean(book.obligors.slope)[:, None], world.spread[..., None] * _NOISE

        def share_lost(moved: Floats | float) -> Floats:
            shift = (world.centre + moved)[..., None] + noise
            rates = book.obligors.link.probability(intercept + slope * shift[:, self._segment])
            rate = rates @ _NOISE_WEIGHTS / _NOISE_WEIGHTS.sum()
            return np.asarray(rate.sum(0) if book.constant_balance else 1 - (1 - rate).prod(0))

        return share_lost
