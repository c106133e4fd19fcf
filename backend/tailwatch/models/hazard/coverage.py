"""Whether outcomes exceed a percentile as often as its level says."""

import numpy as np
from scipy import special

from tailwatch.engine.arrays import Floats
from tailwatch.record import Record

SIGNIFICANCE = 0.05
_ROUNDING = 1e-9
"""An outcome that equals the percentile does not exceed it, however the two were added up."""


class Coverage(Record):
    """The tests take the periods as independent."""

    level: float
    exceedances: int
    expected: float
    binomial_p: float
    """The exact chance of so many exceedances or more."""
    kupiec_statistic: float
    kupiec_p: float
    """Against too many or too few, by the chi-square approximation."""
    power: float
    """The chance that the exact test, at 5%, catches a percentile exceeded twice too often."""


def exceeds(actual: Floats, percentile: Floats) -> np.ndarray:
    return actual > percentile * (1 + _ROUNDING)


def coverage(actual: Floats, percentile: Floats, level: float) -> Coverage:
    periods, count, chance = len(actual), int(exceeds(actual, percentile).sum()), 1 - level
    seen = count / periods
    statistic = 2 * periods * (special.rel_entr(seen, chance) + special.rel_entr(1 - seen, level))
    statistic = max(float(statistic), 0.0)
    # Entry k is the chance of k or more, up to one more than is possible.
    at_least, if_doubled = (
        np.append(1.0, special.bdtrc(np.arange(periods + 1), periods, each))
        for each in (chance, min(2 * chance, 1.0))
    )
    return Coverage(
        level=level,
        exceedances=count,
        expected=periods * chance,
        binomial_p=at_least[count],
        kupiec_statistic=statistic,
        kupiec_p=special.chdtrc(1, statistic),
        power=if_doubled[np.argmax(at_least <= SIGNIFICANCE)],
    )
