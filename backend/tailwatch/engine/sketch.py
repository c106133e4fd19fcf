"""A cheap, rough picture of the loss in each world. It decides where to draw, never a result."""

from dataclasses import dataclass

import numpy as np

from tailwatch.engine import kernel
from tailwatch.engine.arrays import Floats, Ints, sum_by
from tailwatch.engine.book import Book
from tailwatch.engine.layout import reference_shift
from tailwatch.engine.world import CurvedWorld, LinearWorld, World, linearise

GRID_POINTS = 33
GROUPS_PER_UNIT = 4
MAX_SKETCHED_BANKS = 100
TINY = 1e-300


@dataclass(frozen=True, eq=False)
class Curves:
    """A positive function of the shift for each target and segment, interpolated in logs."""

    grid: Floats
    """(segments, points), evenly spaced."""
    log_values: Floats
    """(targets, segments, points)"""

    def at(self, target: Ints, shift: Floats) -> tuple[Floats, Floats]:
        """Values and derivatives, shaped like `shift`: (n, periods, segments)."""
        step = self.grid[:, 1] - self.grid[:, 0]
        place = np.clip((shift - self.grid[:, 0]) / step, 0, GRID_POINTS - 1 - 1e-9)
        cell = place.astype(np.int64)
        where = target[:, None, None], np.arange(len(self.grid))
        low = self.log_values[*where, cell]
        rise = self.log_values[*where, cell + 1] - low
        value = np.exp(low + rise * (place - cell))
        return value, value * rise / step

    def whole(self, shift: Floats) -> Floats:
        """(n,): the whole book's value, added over periods and segments."""
        return kernel.curve_totals(self.grid, self.log_values[0], shift)


@dataclass(frozen=True, eq=False)
class Sketch:
    """The loss's mean and variance given the world, for the whole book and its larger banks.

    Target 0 is the whole book's loss, and the banks' follow. Then come their default rates, if
    these count borrowers and so may have another tail. Survival over periods is ignored.
    """

    world: LinearWorld
    ranking_world: World
    """The true one, if it is quick. A product of two errors has tails that a likeness lacks."""
    mean: Curves
    variance: Curves
    stressed_loss: Floats
    """Each loss target's mean with every segment in its own tail. A yardstick for names."""
    bank_target: Ints
    """(banks,): each bank's target; 0 for a bank that has none of its own."""

    @property
    def targets(self) -> int:
        return len(self.mean.log_values)

    def loss(self, target: Ints, points: Floats) -> tuple[Floats, Floats]:
        """The loss and its gradient at (n, dimension + 1) points: z, then the names' own luck."""
        shift, luck = self.world.shift(points[:, :-1]), points[:, -1]
        mean, mean_slope = self.mean.at(target, shift)
        variance, variance_slope = self.variance.at(target, shift)
        deviation = np.sqrt(variance.sum(axis=(1, 2)))
        slope = mean_slope + variance_slope * (luck / (2 * deviation))[:, None, None]
        gradient = np.column_stack([self.world.pull_back(slope), deviation])
        return mean.sum(axis=(1, 2)) + luck * deviation, gradient


def sketch(book: Book, true_world: World, radius: float) -> Sketch:
    """`radius` is the normal quantile of the level that matters most."""
    obligors, positions, world = book.obligors, book.positions, linearise(true_world)
    is_quick = isinstance(true_world, CurvedWorld) and true_world.is_quick
    ranking = true_world if is_quick else world
    low = (world.centre - 2 * world.spread).min(axis=0)
    high = np.maximum((world.centre + 8 * world.spread).max(axis=0), low + 1e-6)
    grid = np.linspace(low, high, GRID_POINTS, axis=1)

    group, segment, probability = _group(book, world, grid)
    bank_target = _bank_targets(book)
    targets = int(bank_target.max()) + 1

    def curves(per_obligor: Floats, per_position: Floats, per_group: Floats) -> Floats:
        totals = np.zeros((targets, len(segment)))
        if targets > 1:
            cell = bank_target[positions.bank] * len(segment) + group[positions.obligor]
            totals = sum_by(cell, per_position, totals.size).reshape(totals.shape)
        totals[0] = sum_by(group, per_obligor, len(segment))
        values = np.full((targets, *grid.shape), TINY)
        present, first = np.unique(segment, return_index=True)
        for target, total in enumerate(totals):
            values[target, present] += np.add.reduceat(total[:, None] * per_group, first)
        return np.asarray(np.log(values))

    uncertain, spread = np.isfinite(obligors.intercept), probability * (1 - probability)
    obligor_loss = book.obligor_loss * uncertain
    position_loss = positions.loss * uncertain[positions.obligor]
    means = [curves(obligor_loss, position_loss, probability)]
    stress = np.repeat((world.centre + radius * world.spread)[None], targets, axis=0)
    stressed_loss = Curves(grid, means[0]).at(np.arange(targets), stress)[0].sum(axis=(1, 2))

    # One vast, safe name would swamp a normal approximation; such names are drawn apart.
    ceiling = stressed_loss[bank_target[positions.bank]]
    of_obligors = _squared(obligor_loss, obligors.count, stressed_loss[0])
    of_positions = _squared(position_loss, obligors.count[positions.obligor], ceiling)
    variances = [curves(of_obligors, of_positions, spread)]
    if book.counts_borrowers:
        heads = obligors.count * uncertain
        means.append(curves(heads, heads[positions.obligor], probability))
        variances.append(curves(heads, heads[positions.obligor], spread))
    mean, variance = (Curves(grid, np.concatenate(each)) for each in (means, variances))
    return Sketch(world, ranking, mean, variance, stressed_loss, bank_target)


def _squared(loss: Floats, count: Floats, ceiling: Floats | float) -> Floats:
    return np.minimum(loss / count, ceiling) * loss


def _bank_targets(book: Book) -> Ints:
    target = np.zeros(book.banks, np.int64)
    if book.banks > 1:
        by_size = np.argsort(-book.by_bank(book.positions.loss), kind="stable")
        largest = by_size[:MAX_SKETCHED_BANKS]
        target[largest] = 1 + np.arange(len(largest))
    return target


def _group(book: Book, world: LinearWorld, grid: Floats) -> tuple[Ints, Ints, Floats]:
    """Each obligor's group, and each group's segment (ascending) and probability on the grid."""
    obligors = book.obligors
    intercept = np.clip(obligors.intercept, -1e4, 1e4)
    index = intercept + obligors.slope * reference_shift(world)[obligors.segment]
    band = (np.clip(index + 16, 0, 24) * GROUPS_PER_UNIT).astype(np.int64)
    bands = 24 * GROUPS_PER_UNIT + 1
    cell = obligors.segment.astype(np.int64) * bands + band
    # Obligors at PD 0 or 1 must not drag their group's average.
    weight = np.isfinite(obligors.intercept) + TINY
    sizes = np.bincount(cell, weight)
    used = np.flatnonzero(sizes)
    group = (np.cumsum(sizes > 0) - 1)[cell]
    mean_intercept = sum_by(group, intercept * weight, len(used)) / sizes[used]
    mean_slope = sum_by(group, obligors.slope * weight, len(used)) / sizes[used]
    segment = used // bands
    on_grid = mean_intercept[:, None] + mean_slope[:, None] * grid[segment]
    return group, segment, obligors.link.probability(on_grid)
