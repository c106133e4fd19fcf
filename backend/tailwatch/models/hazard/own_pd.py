"""Starts each loan from its own PD, under a hazard model's effects and link."""

import numpy as np
from scipy import special

from tailwatch.engine.arrays import Floats, Ints
from tailwatch.engine.links import Link
from tailwatch.engine.world import LinearWorld
from tailwatch.models.factor.correlation import square_root
from tailwatch.models.hazard.probabilities import period_pds

GRID_POINTS, SOBOL_POWER = 240, 10


def index_of(link: Link, hazard: Floats) -> Floats:
    """The inverse of `Link.hazard`."""
    with np.errstate(divide="ignore"):
        if link is Link.PROBIT:
            return np.asarray(-special.ndtri_exp(-hazard))
        return np.asarray(np.log(np.expm1(hazard) if link is Link.LOGIT else hazard))


def drift(link: Link, pd: Floats, segment: Ints, world: LinearWorld, per_year: int) -> Floats:
    """(periods, segments): keeps noise that grows with the horizon from raising the mean PD."""
    variance = world.spread**2
    if link is not Link.PROBIT:
        return np.asarray((variance[0] - variance) / 2)
    uncertain = pd < 1
    typical = np.bincount(segment, pd * uncertain) / np.bincount(segment, uncertain).clip(min=1)
    threshold = index_of(link, -np.log1p(-typical.clip(min=1e-9)) / per_year)
    return np.asarray(threshold * (np.sqrt(1 + variance) - np.sqrt(1 + variance[0])))


def intercepts(
    link: Link, pd: Floats, segment: Ints, world: LinearWorld, moved: Floats, per_year: int
) -> Floats:
    """Such that the first year's PD is `pd`, with the world's noise around the drift `moved`."""
    from scipy.stats import qmc  # Slow to import, and only books with PDs need it.

    periods = min(per_year, world.periods)
    normals = special.ndtri(qmc.Sobol(periods, rng=0).random_base2(SOBOL_POWER).clip(min=1e-12))
    with np.errstate(divide="ignore"):
        intercept = index_of(link, -np.log1p(-pd) / per_year)
    for each in np.unique(segment[np.isfinite(intercept)]):
        rows = (segment == each) & np.isfinite(intercept)
        spread, loadings = world.spread[:periods, each], world.loadings[:, :periods, each]
        reach = np.abs(intercept[rows]).max() * spread.max() + spread.max() ** 2 + 0.5
        grid = np.linspace(
            intercept[rows].min() - reach, intercept[rows].max() + reach, GRID_POINTS
        )
        index = grid[:, None] + moved[:periods, each]
        # Each period's mean is a quadrature. Only their overlap, which is small, is sampled.
        alone = sum(period_pds(link, index[:, t, None], spread[t])[:, 0] for t in range(periods))
        hazard = link.hazard(index[:, None] + normals @ square_root(loadings.T @ loadings))
        together = -np.expm1(-hazard.sum(axis=2)).mean(axis=1)
        apart = -np.expm1(-hazard).sum(axis=2).mean(axis=1)
        found = alone * together / np.maximum(apart, 1e-300)
        # Near 1 the sampled PD is the steadier.
        found = np.maximum.accumulate(found + together**4 * (together - found))
        without_noise = index_of(link, -np.log1p(-found.clip(1e-300, 1 - 1e-16)) / periods)
        intercept[rows] = np.interp(intercept[rows], without_noise, grid)
    return intercept
