"""A hazard model's parameters as loadings on standard normal errors."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError, Problem
from tailwatch.models.hazard.model import HazardModel, sigma_name, variance_name
from tailwatch.models.hazard.results import Covariance
from tailwatch.models.timeseries.variables import quoted


class ParameterErrors:
    """A triangular root, so that the `leading` parameters rest on the first errors alone."""

    def __init__(self, model: HazardModel, leading: Sequence[str] = ()) -> None:
        covariance = model.covariance
        if covariance is None:
            why = "was typed in" if model.converged else "did not converge"
            raise _refusal(f"this one {why}, so it has none")
        self._names = list(dict.fromkeys([*leading, *covariance.names]))
        order = [covariance.names.index(name) for name in self._names]
        try:
            matrix = _within_profiles(model, covariance)
            self._root = np.linalg.cholesky(matrix[np.ix_(order, order)])
        except np.linalg.LinAlgError:
            raise _refusal("this one's is singular") from None
        self.size = len(order)

    def loadings(self, names: Sequence[str]) -> Floats:
        """(names, errors). Zero for what was not estimated, such as a variance held at zero."""
        found = np.zeros((len(names), self.size))
        for row, name in enumerate(names):
            if name in self._names:
                found[row] = self._root[self._names.index(name)]
        return found


def _within_profiles(model: HazardModel, covariance: Covariance) -> Floats:
    """Each sigma's error is cut to what its profile interval allows.

    The likelihood is flat in sigma near zero, so its curvature there can give any error at all.
    """
    matrix = np.array(covariance.matrix)
    factors = np.ones(len(matrix))
    for name, each in model.variances.items():
        if sigma_name(name) in covariance.names and each.interval and each.interval.upper:
            at = covariance.names.index(sigma_name(name))
            room = np.sqrt(each.interval.upper) - covariance.estimates[at]
            allowed = room / special.ndtri((1 + each.interval.level) / 2)
            factors[at] = min(allowed / np.sqrt(matrix[at, at]), 1.0)
    return np.asarray(matrix * np.outer(factors, factors))


def weak_variances(model: HazardModel, segments: Sequence[str]) -> list[str]:
    """A warning if a sigma lies within two errors of zero, where a normal law is a poor guide."""
    if (law := model.covariance) is None:
        return []
    errors = np.sqrt(np.diag(law.matrix))
    weak = {n for n, at, se in zip(law.names, law.estimates, errors, strict=True) if at < 2 * se}
    names = [name for name in map(variance_name, (None, *segments)) if sigma_name(name) in weak]
    if not names:
        return []
    return [
        f"The history says little about {quoted(names)}. The normal law of the estimates is then "
        "rough, and estimation risk can be overstated several times where defaults are rare."
    ]


def _refusal(why: str) -> InputError:
    cause = f"Estimation risk needs the covariance of the model's estimates, and {why}."
    return InputError(Problem(cause=cause, code="no_covariance", option="estimation_risk"))
