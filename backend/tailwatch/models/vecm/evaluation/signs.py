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


def sign_test(
    forecast: Floats, actual: Floats, origins: Ordinals, horizon: int
) -> VecmSignTest | None:
    """Both are changes since the origin.

    Forecasts less than `horizon` apart share their outcome's news. So each of the interleaved sets
    that do not overlap gets a binomial test, and the least p is multiplied by their number
    (Bonferroni's bound).
    """
    moved = ~np.isnan(actual) & (actual != 0)
    if not moved.any():
        return None
    right, sets = (forecast * actual)[moved] > 0, origins[moved] % horizon
    tries = np.bincount(sets)
    hits = np.bincount(sets[right], minlength=len(tries))[tries > 0]
    tails = special.bdtrc(hits - 1, tries[tries > 0], 0.5)
    p_value = min(1.0, len(tails) * float(tails.min()))
    return VecmSignTest(changes=len(right), right=int(hits.sum()), p_value=p_value)
