"""Where a piecewise hazard may change."""

from itertools import pairwise

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.models.duration.likelihood import Spells
from tailwatch.models.duration.nonparametric import Steps
from tailwatch.models.duration.risks import Risk
from tailwatch.models.timeseries.sample import Mask

Breaks = tuple[float, ...]
MOST_PIECES, EXITS_A_PIECE = 10, 25
_NO_EXITS = 0.01


def piece_names(breaks: Breaks) -> list[str]:
    """Of all but the first, which the intercept stands for."""
    return [f"piece[{each:.12g}]" for each in breaks]


def chosen_breaks(spells: Spells, steps: Steps, exit: int) -> Breaks:
    """So that about as many exits are seen in each piece. The last carries every extrapolation,
    so it must not rest on a handful."""
    own, size = spells.take(spells.exit == exit), len(steps.times) + 1
    # Each exit is spread over its interval as the non-parametric curve is.
    curve, last = np.append(0.0, steps.incidence[exit]), np.searchsorted(steps.times, own.upper)
    first = np.minimum(np.searchsorted(steps.times, own.lower, side="right"), last)
    weights = 1 / np.maximum(curve[last + 1] - curve[first], 1e-9)
    covering = np.cumsum(np.bincount(first, weights, size) - np.bincount(last + 1, weights, size))
    seen = np.cumsum(np.diff(curve) * covering[:-1])
    pieces = int(np.clip(len(last) // EXITS_A_PIECE, 1, MOST_PIECES))
    at = np.searchsorted(seen, seen[-1] * np.arange(1, pieces) / pieces)
    ends = steps.times[at[seen[-1] - seen[at] >= EXITS_A_PIECE / 2]]
    return tuple(sorted({float(f"{each:.3g}") for each in ends}))


def supported(breaks: Breaks, spells: Spells, exit: int) -> Breaks:
    """Without those that would leave a piece with no possible exit, or no observed time."""
    own = spells.take(spells.exit == exit)
    seen = np.unique(np.concatenate([spells.lower, spells.last_seen]))

    def informed(start: float, end: float) -> bool:
        possible = (own.upper > start) & ((own.lower < end) | (own.upper <= end))
        return bool(possible.any() and ((seen > start) & (seen <= end)).any())

    kept = [0.0]
    for each in breaks:
        # With nobody known to outlast a break, the hazard after it could be infinite.
        if informed(kept[-1], each) and informed(each, np.inf) and spells.lower.max() > each:
            kept.append(each)
    return tuple(kept[1:])


def without_empty_pieces(risk: Risk, spells: Spells) -> Breaks:
    """Censored times can put a piece's likeliest hazard at zero. It then joins a neighbour."""
    edges: Floats = np.array([0.0, *risk.law.breaks, np.inf])
    rates = np.exp(-np.append(0.0, risk.law.shape))
    weights, time = np.exp(-risk.index), spells.last_seen
    exposure = [weights @ (np.clip(time, a, b) - a) for a, b in pairwise(edges)]
    filled: Mask = rates * np.array(exposure) >= _NO_EXITS
    ends = edges[1:][filled]
    return tuple(ends[:-1].tolist())
