"""Makes large, safe borrowers default often enough to be seen.

Such a name can carry much of the expected shortfall yet never fail in a few thousand draws, and
the result would then be too low with a small standard error. So some draws force one of them to
default, and every draw's weight undoes that exactly.
"""

from dataclasses import dataclass, replace

import numpy as np

from tailwatch.engine.arrays import Floats, Ints
from tailwatch.engine.book import Book, Obligors, Positions
from tailwatch.engine.layout import reference_shift
from tailwatch.engine.sketch import TINY, Sketch

LARGE = 0.2
"""As a share of the stressed loss of the book or of the lending bank."""
RARE = 0.02
"""A name that fails more often than this under stress is seen without help."""
MAX_NAMES, MAX_SPLIT = 256, 1000
FORCED_PER_NAME, MAX_FORCED = 0.03, 0.25


@dataclass(frozen=True, eq=False)
class LargeNames:
    obligors: Obligors
    members: Ints
    forced_share: Floats
    """(names,): the share of draws in which each is made to default."""

    def draw(
        self, rng: np.random.Generator, shift: Floats, errors: Floats
    ) -> tuple[Ints, Floats | float]:
        """Each default's period (draws, names), past the horizon for none; and weight factors."""
        draws, names, obligors = len(shift), self.members, self.obligors
        if not len(names):
            return np.zeros((draws, 0), np.int64), 1.0
        moved = obligors.slope[names] * shift[:, :, obligors.segment[names]]
        if obligors.own:
            moved += obligors.own.take(names).moves(errors)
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


def split_large_pools(book: Book, sketch: Sketch) -> tuple[Book, Ints | None]:
    """The book with each small pool of large, safe borrowers written out one by one; and, if
    there is such a pool, the position that each of the new book's came from."""
    obligors, positions = book.obligors, book.positions
    large, _ = _large_and_safe(book, sketch)
    pools = large[(obligors.count[large] > 1) & (obligors.count[large] <= MAX_SPLIT)][:MAX_NAMES]
    if not len(pools):
        return book, None
    parts = np.ones(book.size, np.int64)
    parts[pools] = obligors.count[pools]
    of_obligor = np.repeat(np.arange(book.size), parts)
    copies = parts[positions.obligor]
    of_position = np.repeat(np.arange(len(copies)), copies)
    member = np.arange(len(of_position)) - (np.cumsum(copies) - copies)[of_position]
    split = replace(
        book,
        obligors=Obligors(
            obligors.link,
            obligors.intercept[of_obligor],
            obligors.slope[of_obligor],
            obligors.segment[of_obligor],
            (obligors.count / parts)[of_obligor],
            None if obligors.horizon_pd is None else obligors.horizon_pd[of_obligor],
            obligors.own.take(of_obligor) if obligors.own else None,
        ),
        positions=Positions(
            (np.cumsum(parts) - parts)[positions.obligor][of_position] + member,
            positions.bank[of_position],
            (positions.exposure / copies)[of_position],
            (positions.loss / copies)[of_position],
        ),
    )
    return split, of_position


def find_large_names(book: Book, sketch: Sketch) -> LargeNames:
    obligors, (names, importance) = book.obligors, _large_and_safe(book, sketch)
    single = obligors.count[names] == 1
    names, importance = names[single], importance[single]
    kept = np.argsort(-importance, kind="stable")[:MAX_NAMES]
    # Half the forced draws are shared out evenly and half by importance, so none is left out.
    share = importance[kept] + TINY
    share = (share / share.sum() + 1 / max(len(kept), 1)) / 2
    return LargeNames(obligors, names[kept], share * min(MAX_FORCED, FORCED_PER_NAME * len(kept)))


def _large_and_safe(book: Book, sketch: Sketch) -> tuple[Ints, Floats]:
    """The obligors whose borrowers are so, and what each of those adds to the tail."""
    obligors, positions, world = book.obligors, book.positions, sketch.world
    stressed = np.maximum(sketch.stressed_loss, 1e-12 * positions.loss.sum() + TINY)
    size = book.obligor_loss / stressed[0]
    if book.banks > 1:
        in_bank = positions.loss / stressed[sketch.bank_target[positions.bank]]
        large = in_bank > LARGE
        np.maximum.at(size, positions.obligor[large], in_bank[large])
    size /= obligors.count

    names = np.flatnonzero((size > LARGE) & np.isfinite(obligors.intercept))
    moved = obligors.slope[names] * reference_shift(world)[obligors.segment[names]]
    chance = world.periods * obligors.link.hazard(obligors.intercept[names] + moved)
    return names[chance < RARE], (chance * size[names])[chance < RARE]
