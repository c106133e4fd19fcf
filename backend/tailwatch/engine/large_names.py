"""Makes large, safe borrowers default often enough to be seen.

Such a name can carry much of the expected shortfall yet never fail in a few thousand draws, and
the result would then be too low with a small standard error. So some draws force one of them to
default, and every draw's weight undoes that exactly.
"""

from dataclasses import dataclass

import numpy as np

from tailwatch.engine.arrays import Floats, Ints
from tailwatch.engine.book import Book, Obligors
from tailwatch.engine.layout import reference_shift
from tailwatch.engine.sketch import TINY, Sketch

LARGE = 0.2
"""As a share of the stressed loss of the book or of the lending bank."""
RARE = 0.02
"""A name that fails more often than this under stress is seen without help."""
MAX_NAMES = 256
FORCED_PER_NAME, MAX_FORCED = 0.03, 0.25


@dataclass(frozen=True, eq=False)
class LargeNames:
    obligors: Obligors
    members: Ints
    forced_share: Floats
    """(names,): the share of draws in which each is made to default."""

    def draw(self, rng: np.random.Generator, shift: Floats) -> tuple[Ints, Floats | float]:
        """Each default's period (draws, names), past the horizon for none; and weight factors."""
        draws, names, obligors = len(shift), self.members, self.obligors
        if not len(names):
            return np.zeros((draws, 0), np.int64), 1.0
        moved = obligors.slope[names] * shift[:, :, obligors.segment[names]]
        hazard = np.cumsum(obligors.link.hazard(obligors.intercept[names] + moved) + TINY, axis=1)
        total = hazard[:, -1]
        probability = -np.expm1(-total)

        chosen = np.searchsorted(np.cumsum(self.forced_share), rng.random(draws))
        forced = chosen[:, None] == np.arange(len(names))
        wait = -np.log1p(-rng.random(total.shape) * np.where(forced, probability, 1.0))
        wait = np.where(forced, np.minimum(wait, total), wait)
        period = np.ascontiguousarray((hazard < wait[:, None]).sum(axis=1), np.int64)
        favoured = ((wait <= total) / probability) @ self.forced_share
        return period, 1.0 / (1.0 - self.forced_share.sum() + favoured)


def find_large_names(book: Book, sketch: Sketch) -> LargeNames:
    obligors, positions, world = book.obligors, book.positions, sketch.world
    stressed = np.maximum(sketch.stressed_loss, 1e-12 * positions.loss.sum() + TINY)
    size = book.obligor_loss / stressed[0]
    if book.banks > 1:
        in_bank = positions.loss / stressed[sketch.bank_target[positions.bank]]
        large = in_bank > LARGE
        np.maximum.at(size, positions.obligor[large], in_bank[large])

    names = np.flatnonzero((size > LARGE) & (obligors.count == 1) & np.isfinite(obligors.intercept))
    moved = obligors.slope[names] * reference_shift(world)[obligors.segment[names]]
    chance = world.periods * obligors.link.hazard(obligors.intercept[names] + moved)
    names, importance = names[chance < RARE], (chance * size[names])[chance < RARE]
    kept = np.argsort(-importance, kind="stable")[:MAX_NAMES]
    # Half the forced draws are shared out evenly and half by importance, so none is left out.
    share = importance[kept] + TINY
    share = (share / share.sum() + 1 / max(len(kept), 1)) / 2
    return LargeNames(obligors, names[kept], share * min(MAX_FORCED, FORCED_PER_NAME * len(kept)))
