"""The nearest point at which the expected loss reaches a limit, and the chance of getting there."""

from dataclasses import dataclass

import numpy as np

from tailwatch.analysis.exercise.reverse.expectation import Expectation
from tailwatch.analysis.exercise.reverse.spaces import Space
from tailwatch.analysis.results import Figure
from tailwatch.engine.arrays import Floats

FURTHEST = 20.0
"""In standard deviations. A normal tail beyond it is under 1e-88."""
ASCENTS, SEGMENTS_TRIED, RESTARTS = 8, 30, 3
TINY = 1e-300


@dataclass(frozen=True, eq=False)
class Found:
    point: Floats
    period: int
    converged: bool

    @property
    def distance(self) -> float:
        return float(np.linalg.norm(self.point))


class Search:
    """For the loss up to one period. Its logarithm is nearly linear in the point."""

    def __init__(self, space: Space, loss: Expectation, period: int, limit: float) -> None:
        self._space, self._loss, self._period, self._limit = space, loss, period, limit
        self._last: tuple[bytes, float, Floats] | None = None

    def first(self) -> Found | None:
        """None if the limit is out of reach."""
        starts = [self._at(np.zeros(self._space.size))[1]]
        for direction in starts:
            for _ in range(ASCENTS):
                if not (length := np.linalg.norm(direction)) > 1e-12:
                    break
                far = FURTHEST * direction / length
                gap, gradient = self._at(far)
                if gap >= 0:
                    return self.refined(self._on_ray(far))
                direction = far / FURTHEST + gradient / max(float(np.linalg.norm(gradient)), TINY)
            if len(starts) == 1:
                starts += self._by_segment(FURTHEST)
        return None

    def best(self, found: Found) -> Found:
        """Sectors that answer to different shocks can each have a nearest point of their own."""
        tried = [self.refined(each) for each in self._by_segment(found.distance)]
        nearer = [e for e in tried if e.converged and e.distance < found.distance * (1 - 1e-6)]
        return min([found, *nearer], key=lambda each: each.distance)

    def refined(self, start: Floats) -> Found:
        from scipy import optimize  # Slow to import.

        point = optimize.minimize(
            lambda u: (u @ u / 2, u),
            start,
            jac=True,
            method="SLSQP",
            constraints={
                "type": "ineq",
                "fun": lambda u: self._at(u)[0],
                "jac": lambda u: self._at(u)[1],
            },
            options={"ftol": 1e-9, "maxiter": 100},
        ).x
        gap, gradient = self._at(point)
        lengths = float(np.linalg.norm(point) * np.linalg.norm(gradient))
        # At the nearest point, the way out from the centre is the way the loss rises fastest.
        converged = abs(gap) < 1e-6 and point @ gradient >= 0.999 * lengths
        return Found(point if gap > -1e-6 else start, self._period, bool(converged))

    def _at(self, point: Floats) -> tuple[float, Floats]:
        """The logarithm of the loss over the limit, and its gradient."""
        if self._last is None or self._last[0] != point.tobytes():
            move = self._space.moves(point[None])[0]
            loss, gradient = self._loss.with_gradient(move, self._period)
            loss = max(loss, TINY)
            slope = self._space.pull_back(point, gradient / loss)
            self._last = point.tobytes(), float(np.log(loss) - np.log(self._limit)), slope
        return self._last[1], self._last[2].copy()

    def _on_ray(self, far: Floats) -> Floats:
        from scipy import optimize

        if self._at(0 * far)[0] >= 0:
            return 0 * far
        return far * float(optimize.brentq(lambda s: self._at(s * far)[0], 0, 1, xtol=1e-4))

    def _by_segment(self, distance: float) -> list[Floats]:
        """The costliest of the points at that distance that each hit one segment hardest."""
        centre = np.zeros(self._space.size)
        gradient = self._loss.with_gradient(self._space.moves(centre[None])[0], self._period)[1]
        weights, points = np.abs(gradient).sum(axis=0), []
        for segment in np.argsort(-weights)[: min(SEGMENTS_TRIED, np.count_nonzero(weights))]:
            alone = gradient * (np.arange(len(weights)) == segment) / weights[segment]
            if length := np.linalg.norm(direction := self._space.pull_back(centre, alone)):
                points.append(distance * direction / length)
        if len(points) < 2:
            return []
        return sorted(points, key=lambda each: -self._at(each)[0])[:RESTARTS]


def simulated_chance(
    space: Space, loss: Expectation, limits: Floats, point: Floats, draws: int, seed: int
) -> Figure:
    """That the loss reaches its limit in some period, from paths drawn around `point`."""
    half = np.random.default_rng(seed).standard_normal((draws // 2, space.size))
    values = np.zeros(len(half))
    for noise in half, -half:
        reached = [(loss.losses(move) >= limits).any() for move in space.moves(point + noise)]
        values += np.array(reached) * np.exp(-noise @ point - point @ point / 2) / 2
    return Figure(value=float(values.mean()), se=float(values.std(ddof=1) / np.sqrt(len(half))))
