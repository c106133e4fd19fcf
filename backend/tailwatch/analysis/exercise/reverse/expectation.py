"""Expected loss as a smooth function of a move in the segments' shifts.

Borrowers' luck drops out of a mean. The noise that a path leaves open is averaged over a fixed
set of points.
"""

from collections.abc import Iterator

import numpy as np
from scipy import special

from tailwatch.analysis.exercise.reverse.groups import Groups
from tailwatch.engine.arrays import Floats, sum_by
from tailwatch.engine.links import MAX_HAZARD, Link
from tailwatch.engine.severity import MOST_LOG_ODDS
from tailwatch.models.binding import Binding

VALUES_AT_ONCE = 100_000
"""So that they stay in the cache."""
MOST_NORMALS = 8_000_000


class Expectation:
    def __init__(self, binding: Binding, groups: Groups, work: float, points: range) -> None:
        """It takes as many `points` as keep one evaluation to `work` probabilities."""
        world, severity, own = binding.world, binding.severity, groups.own
        self._groups, self._severity = groups, severity
        self._link, self._replaced = binding.book.obligors.link, binding.book.constant_balance
        probe = world.shift(np.random.default_rng(0).standard_normal((2, world.dimension)))
        _, periods, self._segments = probe.shape
        self._cells = max(periods * len(groups.loss), 1)
        errors = own.errors if own else 0
        dimension = world.dimension + periods * bool(severity) + bool(errors)
        z = np.zeros((1, dimension))
        if severity or errors or not np.allclose(probe[0], probe[1], rtol=0, atol=1e-9):
            wanted = min(work / self._cells, MOST_NORMALS / dimension, points.stop)
            z = _normals(int(max(wanted, points.start)), dimension)
        self._shift = world.shift(z[:, : world.dimension])
        self._errors = np.hstack([z[:, : errors - 1], z[:, -1:]]) if errors else z[:, :0]
        self._lgd_noise = z[:, world.dimension : world.dimension + periods, None]
        self.work = len(z) * self._cells

    def losses(self, move: Floats) -> Floats:
        """(periods, segments) -> (periods,): up to and including each."""
        total = np.zeros(len(move))
        for index, scale in self._parts(move):
            shares, _ = self._shares(self._link.hazard(index))
            total += (shares * scale).sum(axis=0) @ self._groups.loss
        return self._groups.certain + np.cumsum(total) / len(self._shift)

    def with_gradient(self, move: Floats, period: int) -> tuple[float, Floats]:
        """The loss up to and including `period`, and its gradient by the move."""
        groups, total, by_group = self._groups, 0.0, np.zeros((period + 1, len(self._groups.loss)))
        for index, scale in self._parts(move[: period + 1]):
            hazard = self._link.hazard(index)
            shares, alive = self._shares(hazard)
            lost = shares * scale
            total += float(lost.sum(axis=(0, 1)) @ groups.loss)
            gained = (alive - shares) * scale
            if not self._replaced:  # What defaults now cannot default later.
                gained -= lost.sum(axis=1, keepdims=True) - np.cumsum(lost, axis=1)
            by_group += (gained * _steepness(self._link, index, hazard)).sum(axis=0) * groups.slope
            if self._severity:
                rise = (lost * (1 - scale * groups.lgd)).sum(axis=0)
                by_group += self._severity.sensitivity * rise
        gradient = np.zeros(move.shape)
        for at, row in enumerate(by_group * groups.loss):
            gradient[at] = sum_by(groups.segment, row, self._segments)
        return groups.certain + total / len(self._shift), gradient / len(self._shift)

    def _parts(self, move: Floats) -> Iterator[tuple[Floats, Floats | float]]:
        """(points, periods, groups): the index, and what a random LGD multiplies the loss by."""
        groups, severity, periods = self._groups, self._severity, len(move)
        step = max(VALUES_AT_ONCE // self._cells, 1)
        for part in (slice(at, at + step) for at in range(0, len(self._shift), step)):
            shift = self._shift[part, :periods] + move
            index = groups.intercept + groups.slope * shift[:, :, groups.segment]
            if groups.own:
                index += groups.own.moves(self._errors[part])[:, :periods]
            if not severity:
                yield index, 1.0
                continue
            origin = np.broadcast_to(severity.origin, self._shift.shape[1:])[:periods]
            moved = severity.sensitivity * (shift - origin)
            moved += severity.volatility * self._lgd_noise[part, :periods]
            odds = np.exp(moved.clip(-MOST_LOG_ODDS, MOST_LOG_ODDS))[:, :, groups.segment]
            yield index, odds / (1 + (odds - 1) * groups.lgd)

    def _shares(self, hazard: Floats) -> tuple[Floats, Floats]:
        """What defaults in each period, and what there is at its start."""
        alive = np.ones(1) if self._replaced else np.exp(hazard - np.cumsum(hazard, axis=1))
        return -alive * np.expm1(-hazard), alive


def _steepness(link: Link, index: Floats, hazard: Floats) -> Floats:
    """The hazard's derivative."""
    if link is Link.LOGIT:
        return np.asarray(special.expit(index))
    slope = np.exp(hazard - index**2 / 2) / np.sqrt(2 * np.pi) if link is Link.PROBIT else hazard
    return np.where(hazard < MAX_HAZARD, slope, 0.0)


def _normals(count: int, dimension: int) -> Floats:
    """In mirrored pairs, and with exact covariances if there are enough of them."""
    from scipy.stats import qmc  # Slow to import.

    power = max(int(np.log2(count)) - 1, 0)
    if dimension <= qmc.Sobol.MAXDIM:
        half = special.ndtri(qmc.Sobol(dimension, rng=0).random_base2(power).clip(min=1e-12))
    else:
        half = np.random.default_rng(0).standard_normal((2**power, dimension))
    if len(half) >= 2 * dimension:
        values, vectors = np.linalg.eigh(half.T @ half / len(half))
        half = half @ (vectors / np.sqrt(values)) @ vectors.T
    else:
        half /= np.sqrt(np.square(half).mean(axis=0))
    return np.vstack([half, -half])
