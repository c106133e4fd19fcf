"""The sign test: did a forecast get the direction of change right?"""

import numpy as np
from scipy import special

from tailwatch.engine.arrays import Floats
from tailwatch.record import Record
from tailwatch.series.periods import Ordinals


class VecmSignTest(Record):
    changes: int
    """The outcomes that differ from the value at the origin."""
    right: int
    p_value: float
    """Against tossing a coin, one-sided, allowing for overlap."""


def sign_tests(
    forecasts: Floats, actual: Floats, origins: Ordinals, horizon: int
) -> list[VecmSignTest]:
    """One for each row of `forecasts`, or none if nothing moved. All are changes since the origin.

    Forecasts less than `horizon` apart share their outcome's news. So each of the interleaved sets
    that do not overlap gets a binomial test, and the least p is multiplied by their number
    (Bonferroni's bound).
    """
    moved = ~np.isnan(actual) & (actual != 0)
    if not moved.any():
        return []
    phases = origins[moved] % horizon
    sets = (phases[:, None] == np.unique(phases)).astype(np.int64)
    hits = ((forecasts * actual)[:, moved] > 0) @ sets
    least = special.bdtrc(hits - 1, sets.sum(axis=0), 0.5).min(axis=1)
    return [
        VecmSignTest(changes=len(sets), right=right, p_value=min(1.0, sets.shape[1] * p))
        for right, p in zip(hits.sum(axis=1).tolist(), least.tolist(), strict=True)
    ]
