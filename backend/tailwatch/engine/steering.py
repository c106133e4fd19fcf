"""Finds the most likely worlds that give a tail loss, and builds the sampler around them."""

import numpy as np
from scipy import special

from tailwatch.engine.arrays import Floats, Ints
from tailwatch.engine.sampler import SAME_PLACE, Sampler
from tailwatch.engine.sketch import Sketch

UNSHIFTED_SHARE = 0.3
"""Keeps every weight below 1 / 0.3 and the body of the distribution accurate."""
BANKS_SHARE, EARLY_SHARE = 0.25, 0.07
STEPPING_STONE_SHARE = 0.15
STEPPING_STONE_FROM = 3.4
"""A centre farther out leaves a thinly drawn gap behind it, so another goes half way."""
MOST_MINOR, MINOR_SHARE, MINOR_DANGER = 3, 0.06, -3.5
"""Lesser ways into the book's tail. Once screening has tamed the main one, their rare and heavy
draws would be most of the error, and a short run would seldom see enough of them to say so."""
ASCENT_STEPS = 6
BOOK_STARTS, BANK_STARTS = 256, 8
RAY_STRETCHES = (1.0, 1.05, 1.1, 1.2, 1.3, 1.45, 1.6)
FARTHEST = 6.5
USUAL_EXCESS, NEGLIGIBLE_SHORTFALL = 0.15, 0.002
"""As shares of VaR: by how much ES usually exceeds it, and a part of ES that may go unseen."""


def steer(sketch: Sketch, radius: float) -> Sampler:
    """A mixture that covers each way in which any of the sketch's targets reaches its tail."""
    target, starts = _starts(sketch, radius)
    ends, loss = _ascend(sketch, target, starts, radius)
    peaks = np.array([_peak(target, loss, each) for each in range(sketch.targets)])
    main = ends[peaks, :-1]

    both = np.concatenate([target, target])
    rivals, reached = _reach(sketch, both, np.concatenate([ends, starts]), loss[peaks][both])
    heavy, excess = _heaviest(sketch, target, starts, loss[peaks][target], radius)
    centres, for_book = [main[0]], 0
    for each in range(sketch.targets):
        near, far = rivals[reached & (both == each)], (excess > 0) & (target == each)
        _cover(centres, near, np.ones(len(near)), main[each], radius)
        _cover(centres, heavy[far], excess[far] / USUAL_EXCESS, main[each], radius)
        for_book = for_book or len(centres)
    early: list[Floats] = []
    for point in _early_tails(sketch, ends[peaks[0]], radius):
        if np.linalg.norm(np.array(centres + early) - point, axis=1).min() > SAME_PLACE:
            early.append(point)
    covered, near = [*centres], rivals[reached & (both == 0)]
    _cover(covered, near, np.full(len(near), np.exp(-MINOR_DANGER / 2)), main[0], radius)
    return _mix(np.array(centres), for_book, early, covered[len(centres) :][:MOST_MINOR])


def _early_tails(sketch: Sketch, peak: Floats, radius: float) -> Floats:
    """Where the book's loss over the first 1, 2, 4, ... periods has its tail."""
    world = sketch.world
    spans = 2 ** np.arange((world.periods - 1).bit_length())
    _, slope = sketch.mean.at(np.zeros(1, np.int64), world.shift(peak[None, :-1]))
    within = np.arange(world.periods) < spans[:, None]
    if not len(spans):
        return np.zeros((0, world.dimension))
    distance = min(float(np.linalg.norm(peak[:-1])), radius)
    return _onto_sphere(world.pull_back(slope * within[:, :, None]), distance)


def _starts(sketch: Sketch, radius: float) -> tuple[Ints, Floats]:
    """For each target: uphill from the ordinary world, then towards each large segment's tail."""
    world, everyone = sketch.world, np.arange(sketch.targets)
    _, uphill = sketch.loss(everyone, np.zeros((sketch.targets, world.dimension + 1)))
    stress = np.repeat((world.centre + radius * world.spread)[None], sketch.targets, axis=0)
    at_stake = sketch.mean.at(everyone, stress)[0].sum(axis=1)
    towards = np.column_stack([world.loadings.sum(axis=1).T, np.zeros(world.segments)])
    target, starts = [], []
    for each in everyone:
        largest = np.argsort(-at_stake[each], kind="stable")[: BANK_STARTS if each else BOOK_STARTS]
        starts.append(np.vstack([uphill[each], towards[largest]]))
        target.append(np.full(len(largest) + 1, each))
    return np.concatenate(target), _onto_sphere(np.vstack(starts), radius)


def _ascend(sketch: Sketch, target: Ints, points: Floats, radius: float) -> tuple[Floats, Floats]:
    """Climb the loss along the sphere of equally likely points; return the best points seen."""
    best, best_loss = points.copy(), np.full(len(points), -np.inf)
    for _ in range(ASCENT_STEPS):
        loss, gradient = sketch.loss(target, points)
        better = loss > best_loss
        best[better], best_loss[better] = points[better], loss[better]
        # Keeping a part of the old point stops a saturating link from making the steps swing.
        points = _onto_sphere(0.3 * points + _onto_sphere(gradient, radius), radius)
    return best, best_loss


def _peak(target: Ints, loss: Floats, wanted: int) -> int:
    return int(np.argmax(np.where(target == wanted, loss, -np.inf)))


def _reach(sketch: Sketch, target: Ints, points: Floats, goal: Floats) -> tuple[Floats, Floats]:
    """Move each point outwards until its loss meets the goal; say which got there."""
    moved, reached = points.copy(), np.zeros(len(points), bool)
    for stretch in RAY_STRETCHES:
        arrives = ~reached & (sketch.loss(target, points * stretch)[0] >= goal * (1 - 1e-3))
        moved[arrives] *= stretch
        reached |= arrives
    return moved, reached


def _heaviest(
    sketch: Sketch, target: Ints, points: Floats, var: Floats, radius: float
) -> tuple[Floats, Floats]:
    """Where each ray adds most to the expected shortfall, and the excess there as a share of VaR.

    A large, safe sector may hardly ever reach VaR, and yet go so far beyond it that it rules ES.
    The excess is 0 for a ray that adds too little to matter.
    """
    moved, excess = points.copy(), np.zeros(len(points))
    most = np.full(len(points), NEGLIGIBLE_SHORTFALL)
    for distance in np.arange(radius + 0.5, FARTHEST, 0.5):
        further = points * (distance / radius)
        over = sketch.loss(target, further)[0] / np.maximum(var, 1e-100) - 1
        adds = over * special.ndtr(-distance) / special.ndtr(-radius)
        better = adds > most
        moved[better], excess[better], most[better] = further[better], over[better], adds[better]
    return moved, excess


def _cover(
    centres: list[Floats], rivals: Floats, stakes: Floats, main: Floats, radius: float
) -> None:
    """Add each rival that would, left alone, bring more variance than the main point does."""
    for at in np.argsort(np.square(rivals).sum(axis=1), kind="stable"):
        point, z = rivals[at], rivals[at, :-1]
        nearest = min(float(z @ z), float(np.square(np.array(centres) - z).sum(axis=1).min()))
        log_weight = (nearest - z @ z) / 2
        log_danger = log_weight + (radius**2 - point @ point + main @ main) / 2
        if nearest > SAME_PLACE**2 and log_danger + 2 * np.log(stakes[at]) > 0:
            centres.append(z)


def _mix(centres: Floats, for_book: int, early: list[Floats], minor: list[Floats]) -> Sampler:
    for_banks = len(centres) - for_book
    shares = np.full(len(centres), BANKS_SHARE / max(for_banks, 1))
    shares[:for_book] = (1 - UNSHIFTED_SHARE - (BANKS_SHARE if for_banks else 0)) / for_book
    if np.linalg.norm(centres[0]) > STEPPING_STONE_FROM:
        centres = np.vstack([centres, centres[0] / 2])
        shares = np.append(shares, STEPPING_STONE_SHARE)
    centres = np.vstack([centres, *early, *minor])
    shares = np.array(
        [UNSHIFTED_SHARE, *shares, *[EARLY_SHARE] * len(early), *[MINOR_SHARE] * len(minor)]
    )
    directions = _onto_sphere(np.vstack([centres[0], centres]), 1.0)
    directions[~directions.any(axis=1), 0] = 1.0
    distances = np.append(0.0, np.linalg.norm(centres, axis=1))
    return Sampler(directions, distances, shares / shares.sum())


def _onto_sphere(points: Floats, radius: float) -> Floats:
    """Rows scaled to the given length. A row of zeros stays so."""
    largest = np.abs(points).max(axis=1, keepdims=True)
    scaled = np.divide(points, largest, out=np.zeros_like(points), where=largest > 0)
    length = np.maximum(np.linalg.norm(scaled, axis=1, keepdims=True), 1.0)
    return np.asarray(radius * scaled / length)
