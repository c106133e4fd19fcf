"""How each term moves the probabilities of a cut, a hold and a rise."""

from collections.abc import Sequence

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.models.policy_rate.likelihood import Estimate, bounds, log_density
from tailwatch.models.policy_rate.spec import LAST_RATE, PolicyRateSpec
from tailwatch.models.timeseries.regression import INTERCEPT
from tailwatch.record import Record

_STEP = 1e-5
"""In standard errors."""


class PolicyRateSlope(Record):
    estimate: float
    se: float
    """By the delta method."""


class PolicyRateEffect(Record):
    """The probabilities' slopes in one term, with the other terms held. They add up to zero."""

    cut: PolicyRateSlope
    hold: PolicyRateSlope
    rise: PolicyRateSlope


def marginal_effects(
    spec: PolicyRateSpec, names: Sequence[str], found: Estimate, matrix: Floats, offset: Floats
) -> dict[str, PolicyRateEffect]:
    """Averaged over the rows. One row of means gives the effects at the means."""
    edges = bounds(spec.edges, np.array([spec.hold_cell]))
    # In the level form the last rate also moves the cells.
    through_cells = np.array([name == LAST_RATE and spec.form == "level" for name in names])

    def slopes(parameters: Floats) -> Floats:
        beta, sigma = parameters[:-1], parameters[-1]
        wanted = matrix @ beta - offset
        low, high = (np.exp(log_density((edge - wanted) / sigma)).mean() for edge in edges)
        return np.outer((beta - through_cells) / sigma, [-low, low - high, high])

    at = np.append(found.beta, found.sigma)
    steps = np.diag(_STEP * np.sqrt(np.diag(found.covariance)))
    jacobian = np.array([(slopes(at + s) - slopes(at - s)) / (2 * s.sum()) for s in steps])
    variances = np.einsum("atk,ab,btk->tk", jacobian, found.covariance, jacobian)
    effects = {}
    for name, values, errors in zip(names, slopes(at), np.sqrt(variances.clip(0)), strict=True):
        cut, hold, rise = (
            PolicyRateSlope(estimate=value, se=se) for value, se in zip(values, errors, strict=True)
        )
        if name != INTERCEPT:
            effects[name] = PolicyRateEffect(cut=cut, hold=hold, rise=rise)
    return effects
