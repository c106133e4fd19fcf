"""Finds the highest peak of a likelihood that may have several.

For a given ρ there is only one. So the likelihood is traced over the whole range of ρ, and
Newton's method starts from every rise in that profile.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.models.hazard.newton import TOLERANCE, Evaluation, Objective, maximise
from tailwatch.models.selection.spec import LARGEST_RHO

BOUND = float(np.arctanh(LARGEST_RHO))
_GRID = (0.3, 0.6, 0.95, 1.35, 1.8, 2.35, 3.0, BOUND)
"""Of atanh ρ, on each side of zero."""
_ROUGH_PER_ROW, _ROUGH_PER_GAP, _SAME, _MOST_STEPS = 1e-5, 0.1, 0.05, 40


@dataclass(frozen=True, eq=False)
class Point:
    """The best parameters for one ρ."""

    theta: Floats
    value: float
    slope: float
    """Of the profile, by atanh ρ."""
    drift: Floats
    """How the parameters move with atanh ρ."""
    hessian: Floats
    converged: bool
    is_held: bool
    """Whether ρ was held, rather than estimated."""

    @property
    def rho(self) -> float:
        return float(np.clip(np.tanh(self.theta[-1]), -LARGEST_RHO, LARGEST_RHO))


@dataclass(frozen=True, eq=False)
class Search:
    best: Point
    converged: bool
    peaks: list[Point]
    """The highest first. A bound counts if the likelihood rises towards it."""
    profile: list[Point]
    """In the order of ρ, with the peaks."""


def search(
    objective: Objective,
    start: Floats,
    rows: int,
    rho: float | None = None,
    progress: Callable[[float], None] | None = None,
) -> Search:
    """`start` is the best fit for ρ = 0, without ρ. With `rho`, the best point is the one there."""
    rough = _ROUGH_PER_ROW * rows
    centre = _hold(objective, np.append(start, 0.0), TOLERANCE)
    assert centre is not None
    grid = [centre]
    for side in (1, -1) if centre.slope > 0 else (-1, 1):
        last = centre
        for place in _GRID:
            if progress:
                progress(len(grid) / (2 * len(_GRID) + 3))
            # Far below the highest point, less precision will do.
            gap = max(each.value for each in grid) - last.value
            if found := _move(objective, last, side * place, max(rough, _ROUGH_PER_GAP * gap)):
                grid.append(last := found)
    grid.sort(key=lambda each: each.theta[-1])
    peaks = _peaks(objective, grid)
    profile = [e for e in grid if all(abs(e.theta[-1] - p.theta[-1]) > 0.01 for p in peaks)]
    profile = sorted(profile + peaks, key=lambda each: each.theta[-1])
    if rho is not None:
        place = float(np.arctanh(rho))
        nearest = min(grid, key=lambda each: abs(each.theta[-1] - place))
        held = _move(objective, nearest, place, TOLERANCE)
        assert held is not None
        return Search(held, held.converged, peaks, profile)
    highest, lowest = max(grid, key=lambda each: each.value), min(each.value for each in grid)
    best = peaks[0] if peaks else highest
    is_top = best.value > highest.value - max(_SAME, rough)
    # Along a ridge, rounding decides where Newton's method stops.
    is_ridge = highest.value - lowest < _SAME
    return Search(best, bool(peaks) and is_top and not is_ridge, peaks, profile)


def _hold(objective: Objective, start: Floats, tolerance: float) -> Point | None:
    seen: dict[bytes, Evaluation] = {}

    def others(theta: Floats) -> Evaluation | None:
        if (at := objective(np.append(theta, start[-1]))) is None:
            return None
        seen[theta.tobytes()] = at
        return Evaluation(at.value, at.gradient[:-1], at.hessian[:-1, :-1])

    if (peak := maximise(others, start[:-1], tolerance, _MOST_STEPS)) is None:
        return None
    at = seen[peak.theta.tobytes()]
    # The step that was not taken is nearly free, and makes a rough fit a good one.
    step = peak.next_step * peak.converged
    drift = np.linalg.lstsq(-peak.at.hessian, at.hessian[:-1, -1], rcond=1e-10)[0]
    return Point(
        theta=np.append(peak.theta + step, start[-1]),
        value=at.value + float(peak.at.gradient @ step) / 2,
        slope=float(at.gradient[-1] + at.hessian[-1, :-1] @ step),
        drift=np.append(drift, 1.0),
        hessian=at.hessian,
        converged=peak.converged,
        is_held=True,
    )


def _move(objective: Objective, near: Point, place: float, tolerance: float) -> Point | None:
    """The point at atanh ρ = `place`, starting from where a neighbour points."""
    here = near.theta[-1]
    # The parameters settle as ρ nears a bound, so they are closer to linear in ρ than in atanh ρ.
    length = (np.tanh(place) - np.tanh(here)) * np.cosh(here) ** 2
    for guess in (near.theta + length * near.drift, near.theta):
        if found := _hold(objective, np.append(guess[:-1], place), tolerance):
            return found
    return None


def _rises(grid: Sequence[Point]) -> Iterator[Point]:
    """A start for each pair of neighbours that must have a peak between them."""
    for left, right in pairwise(grid):
        from_left = left.slope > 0 and (right.slope <= 0 or right.value < left.value)
        from_right = right.slope < 0 and left.value < right.value
        if from_left and (left.value >= right.value or right.slope > 0):
            yield left
        elif from_left or from_right:
            yield right


def _peaks(objective: Objective, grid: Sequence[Point]) -> list[Point]:
    def inside(theta: Floats) -> Evaluation | None:
        return objective(theta) if abs(theta[-1]) <= BOUND else None

    found = []
    for start in _rises(grid):
        peak = maximise(inside, start.theta, TOLERANCE, _MOST_STEPS)
        if peak and peak.converged:
            at, still = peak.at, np.zeros(len(peak.theta))
            found.append(Point(peak.theta, at.value, 0.0, still, at.hessian, True, False))
    for end in (grid[0], grid[-1]):
        if abs(end.theta[-1]) == BOUND and end.slope * end.theta[-1] > -1e-3:
            exact = _hold(objective, end.theta, TOLERANCE)
            found += [exact] if exact and exact.converged else []
    peaks: list[Point] = []
    for each in sorted(found, key=lambda each: -each.value):
        if all(abs(each.theta[-1] - other.theta[-1]) > 0.01 for other in peaks):
            peaks.append(each)
    return peaks


def interval(profile: Sequence[Point], drop: float) -> tuple[float, float]:
    """The lowest and highest ρ whose likelihood is within `drop` of the highest."""
    floor, inside = max(each.value for each in profile) - drop, []
    t = np.linspace(0, 1, 2001)
    for left, right in pairwise(profile):
        width = right.theta[-1] - left.theta[-1]
        # The cubic through both ends' values and slopes.
        curve = left.value + (right.value - left.value) * t * t * (3 - 2 * t)
        curve += width * t * (1 - t) * (left.slope * (1 - t) - right.slope * t)
        inside.append((left.theta[-1] + width * t)[curve >= floor])
    places = np.tanh(np.concatenate(inside))
    return float(places.min()), float(places.max())
