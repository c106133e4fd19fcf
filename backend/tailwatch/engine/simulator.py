"""A book and a world made ready to draw from, one independent block at a time."""

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass, fields, replace
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import special

from tailwatch.engine import kernel
from tailwatch.engine.arrays import Floats, Ints
from tailwatch.engine.book import Book, Obligors, Positions
from tailwatch.engine.large_names import find_large_names, split_large_pools
from tailwatch.engine.layout import holdings, lay_out, work_per_draw
from tailwatch.engine.links import Link
from tailwatch.engine.measures import Sample
from tailwatch.engine.sampler import blend
from tailwatch.engine.screening import screen
from tailwatch.engine.severity import Severity
from tailwatch.engine.sketch import sketch
from tailwatch.engine.steering import steer
from tailwatch.engine.tasks import Arrays
from tailwatch.engine.world import LinearWorld, World, Worlds, linearise

POOL_VALUES_AT_ONCE = 60_000
"""So that their probabilities stay in the cache."""
MOST_REMEMBERED_VALUES = 1_000_000
WORLD_STREAM, DEFAULT_STREAM, SEVERITY_STREAM, PARAMETER_STREAM = range(4)
"""Apart, so that runs with one seed and sampler see the same worlds whatever defaults in them."""


@dataclass(frozen=True, eq=False)
class Draws:
    """Column 0 is the whole book. With several banks, bank b is column 1 + b."""

    loss: Floats
    """(draws, periods, columns)"""
    default_rate: Floats
    """(draws, columns), over the whole horizon."""
    weight: Floats
    block: Ints
    by_segment: Floats
    """(blocks, segments, columns): the weighted sum of the losses, if it was asked for."""

    @staticmethod
    def join(parts: Sequence["Draws"]) -> "Draws":
        names = (field.name for field in fields(Draws))
        return Draws(*(np.concatenate([getattr(part, name) for part in parts]) for name in names))

    @staticmethod
    def arrays(members: Sequence["Draws"]) -> Arrays:
        return [getattr(each, field.name) for each in members for field in fields(Draws)]

    @staticmethod
    def of(arrays: Arrays) -> list["Draws"]:
        size = len(fields(Draws))
        return [Draws(*arrays[at : at + size]) for at in range(0, len(arrays), size)]


@dataclass(frozen=True, eq=False)
class Known:
    """What needs no simulation, for each column of the draws."""

    floor: Floats
    """What is lost for certain."""
    mean: Floats | None

    def sample(self, values: Floats, draws: Draws, column: int) -> Sample:
        return Sample(
            values,
            draws.weight,
            draws.block,
            floor=float(self.floor[column]),
            exact_mean=None if self.mean is None else float(self.mean[column]),
        )


class _Beginning(NamedTuple):
    shift: Floats
    own: kernel.Own | None
    lgd_odds: Floats
    rng: np.random.Generator
    large_name_period: Ints
    weight_factor: Floats | float


class Simulator:
    def __init__(
        self,
        book: Book,
        world: World,
        level: float,
        *,
        severity: Severity | None = None,
        by_segment: bool = False,
    ) -> None:
        """Draws are concentrated around the quantile at `level`."""
        linear = linearise(world)
        segment = book.obligors.segment
        if segment.min() < 0 or segment.max() >= linear.segments:
            raise ValueError("an obligor's segment is not in the world")
        if (own := book.obligors.own) and own.offset.shape[1] != linear.periods:
            raise ValueError("the obligors' own terms do not have the world's periods")
        radius = max(float(special.ndtri(level)), 1.0)
        picture = sketch(book, world, radius)
        book, self._split_from = split_large_pools(book, picture)
        self.world, self._severity, self._by_segment = world, severity, by_segment
        self._book, self._linear, self._shape = book, linear, linear.centre.shape
        self._large_names = find_large_names(book, picture)
        self._layout, self._own, self._order = lay_out(
            book, linear, self._large_names.members, severity is not None
        )

        self.sketch, self.level, self.sampler = picture, level, steer(picture, radius)
        self.periods = linear.periods
        self.columns = 1 if book.banks == 1 else 1 + book.banks
        self.work_per_draw = work_per_draw(self._layout, linear) + self.periods * self.columns
        self.rarest_forced_share = float(self._large_names.forced_share.min(initial=1.0))

        columns, pd = slice(self.columns), book.obligors.horizon_pd
        certain = (book.obligors.intercept == np.inf).astype(np.float64)
        self._total_weight = np.maximum(book.weight_given(np.ones(book.size))[columns], 1e-300)
        self._known_loss = Known(
            book.loss_given(certain)[columns],
            None if pd is None or severity else book.loss_given(pd)[columns],
        )
        self._known_default_rate = Known(
            book.weight_given(certain)[columns] / self._total_weight,
            None if pd is None else book.weight_given(pd)[columns] / self._total_weight,
        )
        if by_segment:
            lost = book.positions.loss * certain[book.positions.obligor]
            self._certain_by_segment = book.by_segment(lost, linear.segments)[:, columns]

    def given(self, errors: Floats) -> "Simulator":
        """With these parameter errors in the obligors' own terms. Draws are aimed as before."""
        if not (self._own and self._own.loadings.size):
            return self
        other, obligors = copy(self), self._book.obligors.given(errors)
        other._book = replace(self._book, obligors=obligors)
        other._large_names = replace(self._large_names, obligors=obligors)
        other._layout, other._own, other._order = lay_out(
            other._book, self._linear, self._large_names.members, self._severity is not None
        )
        return other

    def block(
        self, shift: Floats, weight: Floats, seed: int, number: int, z: Floats | None = None
    ) -> Draws:
        """Depends on its arguments alone, so any thread or machine may compute it.

        `z` is needed if the obligors' own terms have errors.
        """
        draws, layout = len(weight), self._layout
        shift, own, lgd_odds, rng, large_name_period, weight_factor = self._begin(
            shift, draws, seed, number, z
        )
        tally = kernel.Tally(
            loss=np.zeros((draws, self.periods, self.columns)),
            weight=np.zeros((draws, self.columns)),
            by_segment=np.zeros((shift.shape[2], self.columns)),
            importance=weight * weight_factor,
        )
        if len(layout.pool_count) < len(layout.rows):
            kernel.simulate_names(
                layout, shift, lgd_odds, large_name_period, rng, tally, self._by_segment, own
            )
        for part, probability in self._pools(shift, own):
            of_part = tally._replace(
                loss=tally.loss[part], weight=tally.weight[part], importance=tally.importance[part]
            )
            kernel.simulate_pools(layout, probability, lgd_odds[part], rng, of_part)
        tally.loss[:, 0] += self._known_loss.floor
        rate = tally.weight / self._total_weight + self._known_default_rate.floor
        by_segment = np.zeros((0, self.columns))
        if self._by_segment:
            by_segment = tally.by_segment + tally.importance.sum() * self._certain_by_segment
        return Draws(tally.loss, rate, tally.importance, np.full(draws, number), by_segment[None])

    def slots(self) -> kernel.Holdings:
        """The positions that may or may not default, numbered as in the book that was given.
        A pool that was split has several slots."""
        held = self._layout.holdings
        if self.columns == 1:
            held = holdings(self._book, self._order, self._severity is not None)
        if self._split_from is None:
            return held
        return held._replace(position=self._split_from[held.position])

    def replay(
        self, shift: Floats, seed: int, number: int, z: Floats, credits: kernel.Credits
    ) -> None:
        """Draw the defaults of `block` again, and add them to `credits`, which follow `slots`."""
        layout, draws = self._layout, len(credits.worth)
        shift, own, lgd_odds, rng, large_name_period, _ = self._begin(shift, draws, seed, number, z)
        if len(layout.pool_count) < len(layout.rows):
            kernel.replay_names(layout, shift, lgd_odds, large_name_period, rng, credits, own)
        for part, probability in self._pools(shift, own):
            of_part = credits._replace(worth=credits.worth[part])
            kernel.replay_pools(layout, probability, lgd_odds[part], rng, of_part)

    def _begin(
        self, shift: Floats, draws: int, seed: int, number: int, z: Floats | None
    ) -> _Beginning:
        own = self._own
        errors = np.zeros((draws, 0))
        if own:
            errors = errors if z is None else z[:, : own.loadings.shape[1]].copy()
            if errors.shape != (draws, own.loadings.shape[1]):
                raise ValueError("z lacks the errors of the obligors' own terms")
            own = own._replace(errors=errors)
        shift = np.require(shift, np.float64, ["C", "W"])
        if shift.shape != (draws, *self._shape) or not np.isfinite(shift.sum()):
            raise ValueError("the world gave shifts of the wrong shape, or not finite")
        lgd_odds = np.zeros((0, 0, 0))
        if self._severity:
            lgd_odds = self._severity.odds(stream(seed, number, SEVERITY_STREAM), shift)
        rng = stream(seed, number, DEFAULT_STREAM)
        return _Beginning(shift, own, lgd_odds, rng, *self._large_names.draw(rng, shift, errors))

    def _pools(self, shift: Floats, own: kernel.Own | None) -> Iterator[tuple[slice, Floats]]:
        """The pools' probabilities, a few draws at a time."""
        if not (pools := len(self._layout.pool_count)):
            return
        step = max(POOL_VALUES_AT_ONCE // (self.periods * pools), 1)
        for part in (slice(at, at + step) for at in range(0, len(shift), step)):
            terms = own._replace(errors=own.errors[part]) if own else None
            yield part, kernel.pool_probabilities(self._layout, shift[part], terms)

    def loss(self, draws: Draws, column: int = 0) -> Sample:
        """Over the whole horizon."""
        return self._known_loss.sample(
            draws.loss[:, :, column] @ np.ones(self.periods), draws, column
        )

    def default_rate(self, draws: Draws, column: int = 0) -> Sample:
        return self._known_default_rate.sample(draws.default_rate[:, column], draws, column)


class Ensemble:
    """Simulators that see the same worlds, so that what differs between them is not noise."""

    def __init__(self, *members: Simulator) -> None:
        self.members = members
        self._worlds = Worlds([each.world for each in members])
        self.values_per_draw = sum((each.periods + 1) * each.columns for each in members)
        self.work_per_draw = sum(each.work_per_draw for each in members)
        forced = (each.rarest_forced_share for each in members)
        sampler, sketches = blend([e.sampler for e in members]), [e.sketch for e in members]
        screened = screen(sampler, sketches, members[0].level, self.work_per_draw)
        self._sampler = screened or sampler
        self._remembered: dict[tuple[int, int, int], tuple[Floats, Floats]] = {}
        self._room = MOST_REMEMBERED_VALUES if screened else 0
        kept = screened.kept_share if screened else 1.0
        self.rarest_share = min(kept * float(sampler.shares.min()), *forced)
        """The smallest share of the draws that is aimed at one cause of tail loss."""

    def block(self, seed: int, number: int, draws: int) -> list[Draws]:
        z, weight = self._draw(seed, number, draws)
        pairs = zip(self.members, self._worlds.shifts(z), strict=True)
        return [member.block(shift, weight, seed, number, z) for member, shift in pairs]

    def worlds(
        self, member: int, seed: int, number: int, draws: int
    ) -> tuple[Floats, Floats, Floats]:
        """The shifts, weights and z that one member is given in `block`."""
        z, weight = self._draw(seed, number, draws)
        return self._worlds.shift(member, z), weight, z

    def _draw(self, seed: int, number: int, draws: int) -> tuple[Floats, Floats]:
        """Screened worlds are dear to find and small to keep, and later passes ask for them."""
        if (drawn := self._remembered.get((seed, number, draws))) is None:
            drawn = self._sampler.draw(stream(seed, number, WORLD_STREAM), draws)
            if drawn[0].size >= self._room:
                return drawn
            self._room -= drawn[0].size + draws
            self._remembered[seed, number, draws] = drawn
        return drawn[0].copy(), drawn[1].copy()


def stream(seed: int, block: int, purpose: int) -> np.random.Generator:
    sequence = np.random.SeedSequence(seed, spawn_key=(block, purpose))
    return np.random.Generator(np.random.SFC64(sequence))


@cache
def load_kernel() -> None:
    """Compile the kernel, or read it from disk, now rather than inside someone's timed run."""
    ones, both, first = np.ones(2), np.arange(2), np.zeros(2, np.int64)
    name_and_pool = Obligors(Link.PROBIT, -ones, ones, first, np.cumsum(ones))
    book = Book(name_and_pool, Positions(both, first, ones, ones))
    world = LinearWorld(np.zeros((1, 1)), np.ones((1, 1, 1)))
    simulator = Simulator(book, world, 0.99)
    Ensemble(simulator).block(0, 0, 2)
    simulator.sketch.mean.whole(world.shift(ones[:, None]))
