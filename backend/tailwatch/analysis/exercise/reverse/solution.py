"""Finds the path on a quick likeness of the loss, and corrects it by the scenario's own binding.

A run centres own PDs on the noise that its scenario leaves, and some worlds are curved, so only
the binding of the scenario itself says what it costs.
"""

import numpy as np

from tailwatch.analysis.exercise.reverse.expectation import Expectation
from tailwatch.analysis.exercise.reverse.groups import grouped
from tailwatch.analysis.exercise.reverse.results import ReverseCheck
from tailwatch.analysis.exercise.reverse.search import TINY, Found, Search, simulated_chance
from tailwatch.analysis.exercise.reverse.spaces import Space
from tailwatch.analysis.exercise.reverse.target import Target
from tailwatch.analysis.exercise.setting import Setting
from tailwatch.analysis.results import Figure
from tailwatch.engine import run
from tailwatch.engine.arrays import Floats
from tailwatch.engine.limits import MIN_DRAWS
from tailwatch.engine.measures import Sample
from tailwatch.engine.simulator import Ensemble, Simulator

SEARCH_WORK, EXACT_WORK, CHANCE_WORK, CHECK_WORK = 2e5, 1e7, 4e7, 1e8
SEARCH_POINTS, EXACT_POINTS, CHANCE_POINTS = range(16, 256), range(256, 8192), range(8, 32)
CHANCE_DRAWS, CHECK_DRAWS, CHECK_VALUES = range(400, 2000), 40_000, 10_000_000
CORRECTIONS, TOLERANCE, CLOSE_RIVAL = 8, 5e-5, 1.1
AGREEMENT = 0.002
"""Allowed beside the check's own error, for the grouping and the averaging."""


class Solution:
    """`case` and `losses` are those of the latest point, and at first of the central path."""

    def __init__(self, setting: Setting, space: Space, target: Target) -> None:
        self._setting, self._space, self._target = setting, space, target
        self._bank = setting.banks.index(target.bank) if target.bank else None
        self._move_to(np.zeros(space.size))
        self._central = self.case.binding, self._groups
        self._quick = Expectation(*self._central, SEARCH_WORK, SEARCH_POINTS)

    @property
    def ceiling(self) -> float:
        """The loss if all that can default does."""
        binding, groups = self._central
        times = len(self.losses) if binding.book.constant_balance else 1
        most = groups.loss / groups.lgd if binding.severity else groups.loss
        return groups.certain + times * float(most.sum())

    def find(self, progress: run.Progress) -> Found | None:
        """None if no path reaches the target."""
        target, found = self._target, list[Found]()
        limits = self._limits(self._quick)
        periods = [each for each in target.periods if target.limits[each] < self.ceiling]
        for done, period in enumerate(periods):
            progress(done / len(periods) / 2)
            search = Search(self._space, self._quick, period, limits[period])
            if first := search.first():
                near = all(first.distance < 1.5 * each.distance for each in found)
                found.append(search.best(first) if near else first)
        if not found:
            return None
        for done in range(CORRECTIONS):
            progress(1 - 0.5 ** (done + 1))
            best = min(found, key=lambda each: each.distance)
            self._move_to(best.point)
            if abs((self.losses / target.limits).max() - 1) < TOLERANCE:
                return best
            limits = self._limits(self._quick)
            found = [
                Search(self._space, self._quick, e.period, limits[e.period]).refined(e.point)
                for e in found
                if e.distance <= CLOSE_RIVAL * best.distance
            ]
        return Found(best.point, best.period, converged=False)

    def chance(self) -> Figure | None:
        rough = Expectation(*self._central, CHANCE_WORK / CHANCE_DRAWS.stop, CHANCE_POINTS)
        draws = min(int(CHANCE_WORK / rough.work), CHANCE_DRAWS.stop)
        if draws < CHANCE_DRAWS.start:
            return None
        limits, seed = self._limits(rough), self._setting.spec.seed
        return simulated_chance(self._space, rough, limits, self._point, draws, seed)

    def check(self, period: int, threads: int, progress: run.Progress) -> ReverseCheck:
        """By the engine, on every row of every bank."""
        setting, binding, bank = self._setting, self.case.binding, self._target.bank
        ensemble = Ensemble(Simulator(binding.book, binding.world, 0.5, severity=binding.severity))
        most = min(CHECK_WORK / ensemble.work_per_draw, CHECK_VALUES / ensemble.values_per_draw)
        count, seed = int(np.clip(most, MIN_DRAWS, CHECK_DRAWS)), setting.spec.seed
        (draws,) = run.run_draws(ensemble, count, seed=seed, threads=threads, progress=progress)
        so_far = draws.loss[:, : period + 1, setting.column(bank) if bank else 0].sum(axis=1)
        mean, needed = Sample(so_far, draws.weight, draws.block).mean, self._target.limits[period]
        return ReverseCheck(
            loss=Figure(value=mean.value, se=mean.se),
            draws=len(so_far),
            agrees=bool(abs(mean.value - needed) <= 4 * mean.se + AGREEMENT * needed),
        )

    def _move_to(self, point: Floats) -> None:
        self._point, self.case = point, self._space.case(point, self._target.scenario_name)
        self._groups = grouped(self.case.binding, self._bank)
        exact = Expectation(self.case.binding, self._groups, EXACT_WORK, EXACT_POINTS)
        self.losses = exact.losses(0 * self._space.moves(point[None])[0])

    def _limits(self, likeness: Expectation) -> Floats:
        """Scaled by how far the likeness is off at the latest point."""
        own = likeness.losses(self._space.moves(self._point[None])[0])
        return self._target.limits * (np.maximum(own, TINY) / np.maximum(self.losses, TINY))
