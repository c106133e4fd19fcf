"""The share of loans that have left by each exit, with no law and no covariates."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from tailwatch.engine.arrays import Floats, Ints
from tailwatch.models.duration.likelihood import RUNNING, Spells

Method = Literal["Kaplan-Meier", "Aalen-Johansen", "Turnbull"]
MOST_BOUNDS, _MOST_ROUNDS, _TOLERANCE = 1000, 1500, 1e-6


@dataclass(frozen=True, eq=False)
class Steps:
    method: Method
    times: Floats
    incidence: Floats
    """(exits, times)."""
    converged: bool = True
    widened: bool = False
    """Whether the bounds were widened to a grid, for speed."""

    def first_reaching(self, shares: Floats) -> Floats:
        """When such shares have left by either exit. NaN if they never have."""
        curve = self.incidence.sum(axis=0)
        return np.append(self.times, np.nan)[np.searchsorted(curve, shares - 1e-12)]


def nonparametric(spells: Spells, exits: int) -> Steps:
    return turnbull(spells, exits) if spells.bounded.any() else product_limit(spells, exits)


def product_limit(spells: Spells, exits: int) -> Steps:
    times, at, counts = np.unique(spells.lower, return_inverse=True, return_counts=True)
    at_risk = np.cumsum(counts[::-1])[::-1]
    hazards = np.array([np.bincount(at, spells.exit == k) for k in range(exits)]) / at_risk
    before = np.append(1.0, np.cumprod(1 - hazards.sum(axis=0))[:-1])
    method: Method = "Aalen-Johansen" if exits > 1 else "Kaplan-Meier"
    return Steps(method, times, np.cumsum(hazards * before, axis=1))


def turnbull(spells: Spells, exits: int) -> Steps:
    """The likeliest masses on each exit's innermost intervals, each shown at the interval's end."""
    times = np.unique(np.concatenate([spells.lower, spells.last_seen]))
    if widened := len(times) > MOST_BOUNDS:
        times = times[np.linspace(0, len(times) - 1, MOST_BOUNDS).round().astype(int)]
    # A spell covers the times from `first` to `last`; the place after them all is "never".
    first = np.searchsorted(times, spells.lower, side="right")
    last = np.searchsorted(times, spells.upper)
    first = np.where(spells.exact, last, first)
    size = len(times) + 1
    keys, counts = np.unique(((spells.exit + 1) * size + first) * size + last, return_counts=True)
    exit, first, last = keys // size**2 - 1, keys // size % size, keys % size
    running = exit == RUNNING
    support = np.array(
        [_innermost(first[running | (exit == k)], last[exit == k], size) for k in range(exits)]
    )
    support[0, -1] = running.any()
    # Row `exits` of the table below holds the sum over the exits, which a running loan reads.
    row = np.where(running, exits, exit) * (size + 1)
    starts, ends, shares = row + first, row + last + 1, counts / counts.sum()

    def pull(mass: Floats) -> tuple[Floats, float]:
        """The mean log-likelihood's gradient, by which an EM step multiplies; and its value."""
        table = np.zeros((exits + 1, size + 1))
        table[:-1, 1:] = np.cumsum(mass, axis=1)
        table[-1] = table.sum(axis=0)
        chance = np.maximum(table.flat[ends] - table.flat[starts], 1e-300)
        edges = np.bincount(starts, shares / chance, table.size)
        edges -= np.bincount(ends, shares / chance, table.size)
        sums = np.cumsum(edges.reshape(table.shape), axis=1)[:, :-1]
        return (sums[:-1] + sums[-1]) * support, float(shares @ np.log(chance))

    mass, converged = support / support.sum(), False
    for _ in range(_MOST_ROUNDS):
        gradient, _ = pull(mass)
        if converged := bool(gradient.max() < 1 + _TOLERANCE):
            break
        once = mass * gradient
        gradient, value = pull(once)
        leap = _extrapolated(mass, once, once * gradient)
        further, reached = pull(leap)
        mass = leap * further if reached >= value else once * gradient
    incidence = np.cumsum(mass[:, :-1], axis=1)
    return Steps("Turnbull", times[times > 0], incidence[:, times > 0], converged, widened)


def _innermost(firsts: Ints, lasts: Ints, size: int) -> Floats:
    """1 at each end of a spell that has some spell's start since the end before it."""
    ends, marks = np.unique(lasts), np.zeros(size)
    begun = np.searchsorted(np.sort(firsts), ends, side="right")
    marks[ends[np.diff(begun, prepend=0) > 0]] = 1
    return marks


def _extrapolated(start: Floats, once: Floats, twice: Floats) -> Floats:
    """Varadhan and Roland's squared step, as EM alone crawls. No mass may vanish for good."""
    step, bend = once - start, twice - 2 * once + start
    length = max(np.sqrt((step**2).sum() / max((bend**2).sum(), 1e-300)), 1.0)
    leap = np.maximum(start + 2 * length * step + length**2 * bend, twice / 10)
    return np.asarray(leap / leap.sum())
