"""Starts each loan from its own PD: if its sector's rate does not move, that PD comes back.

Noise on the logit scale raises the mean rate. Taking half its variance off undoes that for small
PDs. The little that is left for larger ones is worked out on a grid and put into the intercept.
"""

import numpy as np
from scipy import special

from tailwatch.engine.arrays import Floats, Ints
from tailwatch.engine.world import LinearWorld
from tailwatch.models.factor.correlation import square_root
from tailwatch.models.sector_macro.dynamics import SectorLaw

GRID = np.arange(-14.0, 10.0, 0.25)
SOBOL_POWER = 10


def centred_change(law: SectorLaw) -> LinearWorld:
    world = law.world
    return LinearWorld(world.centre - law.opening - world.spread**2 / 2, world.loadings)


def intercepts(pd: Floats, segment: Ints, world: LinearWorld, per_year: int) -> Floats:
    """On the logit scale per period, such that the first year's default probability is `pd`."""
    from scipy.stats import qmc  # Slow to import, and only books with PDs need it.

    periods = min(per_year, world.periods)
    normals = special.ndtri(qmc.Sobol(periods, rng=0).random_base2(SOBOL_POWER))
    with np.errstate(divide="ignore"):
        intercept = _logit_of_hazard(-np.log1p(-pd) / per_year)
    for sector in np.unique(segment):
        loadings = world.loadings[:, :periods, sector]
        odds = np.exp(normals @ square_root(loadings.T @ loadings))
        odds /= odds.mean(axis=0)
        hazard = np.log1p(np.exp(GRID)[:, None, None] * odds).sum(axis=2)
        without_noise = _logit_of_hazard(-np.log(np.exp(-hazard).mean(axis=1)) / periods)
        rows = segment == sector
        intercept[rows] += np.interp(intercept[rows], without_noise, GRID - without_noise)
    return intercept


def _logit_of_hazard(hazard: Floats) -> Floats:
    return np.asarray(np.log(np.expm1(hazard)))
