"""Tests of a VECM's residuals, and its roots."""

import numpy as np
from scipy import linalg

from tailwatch.engine.arrays import Floats
from tailwatch.models.timeseries.results import ChiSquareTest
from tailwatch.models.var import design as var
from tailwatch.models.var.diagnostics import serial_correlation
from tailwatch.models.vecm.design import Design
from tailwatch.models.vecm.levels import in_levels
from tailwatch.models.vecm.reduced_rank import Estimates
from tailwatch.models.vecm.spec import VecmSpec


def lagrange_multiplier(design: Design, found: Estimates) -> dict[int, ChiSquareTest]:
    given_beta = var.Design(design.ordinals, design.differences, design.regressors(found.beta))
    return serial_correlation(given_beta, found.residuals)


def white(regressors: Floats, residuals: Floats) -> ChiSquareTest | None:
    """Every product of two residuals, regressed on the regressors and their squares."""
    periods, size = residuals.shape
    varying = regressors[:, np.ptp(regressors, axis=0) > 0]
    standard = (varying - varying.mean(axis=0)) / varying.std(axis=0)
    first, second = np.triu_indices(size)
    if not standard.size or periods <= 1 + 2 * standard.shape[1] + len(first):
        return None
    unit = residuals / residuals.std(axis=0)
    sides = np.hstack([standard, standard**2]), unit[:, first] * unit[:, second]
    causes, products = (linalg.orth(each - each.mean(axis=0), rcond=1e-10) for each in sides)
    return ChiSquareTest.of(
        "The residuals' variances do not depend on the regressors",
        periods * float(np.square(causes.T @ products).sum()),
        causes.shape[1] * products.shape[1],
    )


def lag_matrices(spec: VecmSpec, found: Estimates) -> Floats:
    """(lags, equations, variables) of the VAR in levels."""
    matrix, _ = in_levels(spec, found.alpha @ found.beta.T, found.gamma)
    return var.lag_matrices(spec.in_levels(), matrix)


def free_roots(spec: VecmSpec, found: Estimates) -> list[float]:
    """The companion matrix's moduli, without the unit root that each common trend brings."""
    size = len(spec.names)
    companion = np.eye(spec.order * size, k=-size)
    companion[:size] = np.hstack(list(lag_matrices(spec, found)))
    roots = np.linalg.eigvals(companion)
    free = roots[np.argsort(np.abs(roots - 1))[size - spec.rank :]]
    return sorted(np.abs(free).tolist(), reverse=True)
