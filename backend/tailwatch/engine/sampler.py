"""Draws worlds from a mixture of shifted normal laws, stratified, with their weights."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from tailwatch.engine.arrays import Floats

SAME_PLACE = 1.0
"""Draws around one centre serve any point within this distance."""


@dataclass(frozen=True, eq=False)
class Sampler:
    directions: Floats
    """(components, dimension): unit vectors. Each component is stratified along its own."""
    distances: Floats
    """(components,): how far along its direction each is centred."""
    shares: Floats

    @cached_property
    def _edges(self) -> Floats:
        return np.append(0.0, np.cumsum(self.shares))

    def draw(self, rng: np.random.Generator, draws: int) -> tuple[Floats, Floats]:
        """z (draws, dimension), and the weights that make it count as standard normal."""
        # One stratified number picks both the component and the place along its direction.
        # Turning the strata at random keeps a quantile from sitting on the same edge in every
        # block, where the blocks would agree and hide their error.
        strata = (np.arange(draws) + rng.random(draws)) / draws + rng.random()
        strata -= strata >= 1.0
        component = np.searchsorted(self._edges[1:-1], strata, side="right")
        within = (strata - self._edges.take(component)) / self.shares.take(component)
        along = special.ndtri(np.minimum(np.maximum(within, 1e-16), 1 - 1e-16))
        along += self.distances.take(component)

        direction = self.directions.take(component, axis=0)
        z = rng.standard_normal(direction.shape)
        direction *= (along - np.einsum("ij,ij->i", z, direction))[:, None]
        z += direction
        distances = self.distances[:, None]  # NumPy is quicker with the long axis last.
        log_ratio = (self.directions @ z.T - distances / 2) * distances
        return z, 1.0 / (self.shares @ np.exp(log_ratio))


def blend(samplers: Sequence[Sampler]) -> Sampler:
    """One mixture that serves them all. A component near an earlier one is merged into it."""
    if len(samplers) == 1:
        return samplers[0]
    directions = np.vstack([each.directions for each in samplers])
    distances = np.concatenate([each.distances for each in samplers])
    centres, shares = directions * distances[:, None], np.zeros(len(distances))
    for at, share in enumerate(np.concatenate([each.shares for each in samplers])):
        apart = np.linalg.norm(centres - centres[at], axis=1)
        # The unshifted component bounds the weights, so it merges only with its like.
        near = (shares > 0) & (apart < SAME_PLACE) & ((distances == 0) == (distances[at] == 0))
        shares[np.argmax(near) if near.any() else at] += share
    kept = shares > 0
    return Sampler(directions[kept], distances[kept], shares[kept] / shares.sum())
