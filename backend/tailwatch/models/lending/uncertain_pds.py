"""Each PD as Φ(intercept + loadings · errors), where all loans share the standard normal errors.

For the PD that is not conditional on the decision this is exact. The conditional PD's index is
curved in the coefficients, and is replaced by its tangent. That is the sounder of the two where
they differ: when ρ is poorly known the likelihood has a bent ridge, along which the granted loans'
PDs hardly move, and normal draws of the coefficients fall off it.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg, special

from tailwatch.engine.arrays import Floats
from tailwatch.models.lending.applicants import Applicants
from tailwatch.models.selection import SelectionModel
from tailwatch.models.selection.bivariate import log_density
from tailwatch.models.selection.scoring import conditional_pd

_STEP, _NEVER, _SURELY = 1e-4, 1e-100, 1 - 1e-7


@dataclass(frozen=True, eq=False)
class UncertainPds:
    pd: Floats
    """At the estimates."""
    intercept: Floats
    loadings: Floats
    """(loans, errors). The outcome's coefficients take the first errors, and need no others."""

    @cached_property
    def _scale(self) -> Floats:
        return np.asarray(np.sqrt(1 + np.square(self.loadings).sum(axis=1)))

    @cached_property
    def mean(self) -> Floats:
        return np.asarray(special.ndtr(self.intercept / self._scale))

    def slopes(self, loss: Floats, errors: int) -> Floats:
        """The covariance of the expected loss with each error. Its length is a standard error."""
        density = np.exp(log_density(self.intercept / self._scale)) / self._scale
        return np.pad((loss * density) @ self.loadings, (0, errors - self.loadings.shape[1]))

    def certain(self) -> "UncertainPds":
        return UncertainPds(self.pd, special.ndtri(self.pd), self.loadings[:, :0])


def error_count(model: SelectionModel) -> int:
    return len(model.covariance.names) if model.covariance else 0


def policy_pds(model: SelectionModel, applicants: Applicants) -> UncertainPds:
    """Not conditional on the decision."""
    matrix = model.outcome_design.matrix(applicants.filled)
    risk = model.risk_index(matrix, applicants.terms.horizon)
    if model.kind == "selection-survival":  # The index is linear in β/σ and 1/σ.
        matrix = np.column_stack([matrix, risk]) / -model.sigma
    terms = matrix.shape[1]
    return UncertainPds(special.ndtr(risk), risk, matrix @ _root(model)[:terms, :terms])


def granted_pds(model: SelectionModel, loans: Applicants) -> UncertainPds:
    """Conditional on having been granted."""
    policy, matrix = policy_pds(model, loans), model.selection_design.matrix(loans.rows)
    granting, risk = matrix @ model.alpha, policy.intercept
    pd = conditional_pd(granting, risk, model.risk_rho, granted=True)
    if not model.covariance:
        return UncertainPds(pd, special.ndtri(pd), policy.loadings)

    def index(moves: Floats) -> Floats:
        rho = math.tanh(math.atanh(model.risk_rho) + moves[2])
        moved = conditional_pd(granting + moves[0], risk + moves[1], rho, granted=True)
        return np.asarray(special.ndtri(np.clip(moved, _NEVER, _SURELY)))

    by_granting, by_risk, by_rho = ((index(h) - index(-h)) / (2 * _STEP) for h in _STEP * np.eye(3))
    root, first = _root(model), policy.loadings.shape[1]
    last = first + matrix.shape[1]
    on_rho = root[last:].sum(axis=0) * (1 if model.kind == "selection-probit" else -1)
    loadings = (by_granting[:, None] * matrix) @ root[first:last] + np.outer(by_rho, on_rho)
    loadings[:, :first] += by_risk[:, None] * policy.loadings

    # Near a bound the tangent in ρ is so steep that it would give safe loans large mean PDs.
    # So what moves with ρ is centred, and leaves each mean as it is.
    spread = 1 + np.square(loadings).sum(axis=1)
    with_rho = np.square(loadings @ on_rho) / (on_rho @ on_rho or 1.0)
    return UncertainPds(pd, index(np.zeros(3)) * np.sqrt(spread / (spread - with_rho)), loadings)


def _root(model: SelectionModel) -> Floats:
    """Lower triangular, for the outcome's coefficients, any σ, those of granting, and atanh ρ."""
    if not model.covariance:
        return np.zeros((len(model.names), 0))
    first, last = len(model.alpha), len(model.names) - 1
    order = [*range(first, last), *range(first), *range(last, error_count(model))]
    covariance = np.array(model.covariance.matrix)[np.ix_(order, order)]
    spread = np.sqrt(np.diag(covariance))
    correlation = covariance / np.outer(spread, spread) + 1e-13 * np.eye(len(order))
    spread[last:] /= 1 - model.rho**2
    return np.asarray(spread[:, None] * linalg.cholesky(correlation, lower=True))
