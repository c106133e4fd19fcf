"""The four laws side by side, with a curve that assumes none and a least-squares fit."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.models.duration import curves
from tailwatch.models.duration.coefficients import coefficients_of
from tailwatch.models.duration.nonparametric import Steps
from tailwatch.models.duration.optimum import Optimum
from tailwatch.models.duration.results import (
    LEVELS,
    DurationComparison,
    DurationLawFit,
    DurationLeastSquares,
    DurationSteps,
)
from tailwatch.models.duration.risks import parameters, taken
from tailwatch.models.duration.sample import Sample
from tailwatch.models.hazard.results import Estimate
from tailwatch.models.timeseries.results import optional

POINTS = 80
_SPARE_ROWS = 10


def compare(sample: Sample, fits: Sequence[Optimum], steps: Steps) -> DurationComparison:
    last = steps.times[-1]
    even = np.linspace(0, last, POINTS + 1)[1:]
    # Between observed times the non-parametric curve is not defined, so only those are shown.
    ranked = np.linspace(0, len(steps.times) - 1, POINTS // 2).astype(np.int64)
    shown = np.union1d(np.searchsorted(steps.times, even), ranked)
    breaks = np.array([each for fit in fits for risk in fit.risks for each in risk.law.breaks])
    hazard_times = np.unique(np.concatenate([even, breaks, breaks * (1 + 1e-6)]))
    return DurationComparison(
        times=steps.times[shown].tolist(),
        hazard_times=hazard_times.tolist(),
        laws={e.distribution: _law(sample, e, steps.times[shown], hazard_times) for e in fits},
        nonparametric=DurationSteps(
            method=steps.method,
            converged=steps.converged,
            widened=steps.widened,
            incidence=steps.incidence[:, shown].tolist(),
            percentiles=optional(steps.first_reaching(np.array(LEVELS))),
        ),
        least_squares=least_squares(sample),
    )


def _law(sample: Sample, fit: Optimum, times: Floats, hazard_times: Floats) -> DurationLawFit:
    typical, levels = taken(fit.risks, curves.typical_loans(fit.risks)), np.array(LEVELS)
    average = [replace(each, matrix=each.matrix.mean(axis=0, keepdims=True)) for each in fit.risks]
    size, y = len(parameters(fit.risks)), np.log(hazard_times)
    with np.errstate(all="ignore"):
        hazards = [e.law.log_hazard(y, np.repeat(e.index, len(y))).value for e in average]
    return DurationLawFit(
        converged=fit.converged,
        log_likelihood=fit.log_likelihood,
        aic=2 * size - 2 * fit.log_likelihood,
        bic=np.log(len(sample.rows)) * size - 2 * fit.log_likelihood,
        coefficients=coefficients_of(fit, sample.designs),
        incidence=curves.incidence(typical, times).mean(axis=1).tolist(),
        percentiles=curves.percentiles(typical, levels, pooled=True)[0].tolist(),
        hazards=np.exp(np.minimum(hazards, 200)).tolist(),
        average_percentiles=curves.percentiles(average, levels)[0].tolist(),
        average_mean=curves.mean_time(average),
    )


def least_squares(sample: Sample) -> DurationLeastSquares | None:
    """None if the loans that left are too few or too alike."""
    spells, names = sample.spells, sample.designs[0].names
    left = spells.exit == 0
    midpoints = (left & spells.exact).sum() < len(names) + _SPARE_ROWS
    used = left if midpoints else left & spells.exact
    matrix, y = sample.matrices[0][used], np.log(spells.middle[used])
    sizes = np.linalg.norm(matrix, axis=0)
    if len(y) <= len(names) or not sizes.all() or not np.ptp(y):
        return None
    u, spread, axes = np.linalg.svd(matrix / sizes, full_matrices=False)
    if spread[-1] < 1e-9:
        return None
    root = axes.T / spread / sizes[:, None]
    beta = root @ (u.T @ y)
    squares = np.sum((y - matrix @ beta) ** 2)
    sigma = np.sqrt(squares / (len(y) - len(names)))
    errors = sigma * np.linalg.norm(root, axis=1)
    return DurationLeastSquares(
        observations=len(y),
        midpoints=bool((used & ~spells.exact).any()),
        coefficients={name: Estimate.of(beta[at], errors[at]) for at, name in enumerate(names)},
        sigma=sigma,
        r_squared=1 - squares / np.sum((y - y.mean()) ** 2),
    )
