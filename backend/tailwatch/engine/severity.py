"""An LGD that is random, and rises with the default rate."""

from dataclasses import dataclass

import numpy as np

from tailwatch.engine.arrays import Floats

MOST_LOG_ODDS = 30.0


@dataclass(frozen=True, eq=False)
class Severity:
    """Every LGD's log odds move by sensitivity * (shift - origin) + volatility * a normal.

    The normal is one for each draw and period, shared by all segments.
    """

    sensitivity: float
    volatility: float
    origin: Floats
    """Broadcast to (periods, segments): the shift at which the book's own LGD is the median."""

    def odds(self, rng: np.random.Generator, shift: Floats) -> Floats:
        noise = self.volatility * rng.standard_normal((*shift.shape[:2], 1))
        moved = self.sensitivity * (shift - self.origin) + noise
        return np.asarray(np.exp(np.clip(moved, -MOST_LOG_ODDS, MOST_LOG_ODDS)))
