"""From a spec and a table of applications to a fitted model."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar

import numpy as np
from scipy import linalg

from tailwatch.engine.arrays import Floats
from tailwatch.models.hazard.results import Estimate
from tailwatch.models.history_data import HistoryData
from tailwatch.models.selection.applications import AnySpec, Applications, read_applications
from tailwatch.models.selection.cautions import NOT_CONVERGED, cautions
from tailwatch.models.selection.diagnostics import diagnose
from tailwatch.models.selection.likelihood import joint
from tailwatch.models.selection.marginal_effects import Fitted
from tailwatch.models.selection.model import (
    SelectionProbitModel,
    SelectionSurvivalModel,
    coefficient_names,
)
from tailwatch.models.selection.results import SelectionCovariance, SelectionNaiveFit
from tailwatch.models.selection.sample import Sample, prepare
from tailwatch.models.selection.search import Search, search
from tailwatch.models.selection.spec import RHO, SelectionProbitSpec, SelectionSurvivalSpec

Progress = Callable[[float], None] | None
ModelT = TypeVar("ModelT", SelectionProbitModel, SelectionSurvivalModel)


def fit_probit(
    spec: SelectionProbitSpec, data: HistoryData, progress: Progress = None
) -> SelectionProbitModel:
    return _fit(SelectionProbitModel, spec, data, progress)


def fit_survival(
    spec: SelectionSurvivalSpec, data: HistoryData, progress: Progress = None
) -> SelectionSurvivalModel:
    return _fit(SelectionSurvivalModel, spec, data, progress)


def _fit(model: type[ModelT], spec: AnySpec, data: HistoryData, progress: Progress) -> ModelT:
    notices: list[str] = []
    applications = read_applications(spec, data, notices)
    sample = prepare(spec, applications)
    first, second = sample.selection, sample.outcome
    start = np.concatenate([first.alone.theta, second.alone.theta])
    objective = partial(joint, sample.rejected, sample.granted)
    found = search(objective, start, len(applications.rows), spec.rho, progress)
    if spec.rho is not None:
        notices.append(f"ρ is held at {spec.rho:g}. The standard errors take that as known.")

    unscale = linalg.block_diag(first.inverse, second.inverse)
    fitted = _unscaled(found, unscale)
    apart = linalg.block_diag(*(linalg.inv(-each.alone.at.hessian) for each in (first, second)))
    naive = Fitted(unscale @ start, unscale @ apart @ unscale.T)
    names = coefficient_names(first.design, second.design, applications.times is not None)
    estimates, covariance = _reported(sample, fitted)
    coefficients = _named(names, estimates, covariance)
    if found.best.is_held:
        coefficients[RHO] = Estimate(estimate=found.best.rho if spec.rho is None else spec.rho)
    saved = None
    if covariance is not None:
        saved = SelectionCovariance(names=names[: len(covariance)], matrix=covariance.tolist())
    times = _times(spec, applications)
    result = model(
        observations=len(applications.rows),
        converged=saved is not None,
        log_likelihood=found.best.value + sample.offset,
        coefficients=coefficients,
        covariance=saved,
        naive=SelectionNaiveFit(
            coefficients=_named(names, *_reported(sample, naive)),
            log_likelihood=first.alone.at.value + second.alone.at.value + sample.offset,
        ),
        selection_design=first.design,
        outcome_design=second.design,
        diagnostics=diagnose(sample, found, fitted, naive, coefficients, times.get("horizon")),
        notices=tuple(notices),
        warnings=() if saved else (NOT_CONVERGED,),
        **{"spec": spec, **times},
    )
    return result.model_copy(update={"warnings": tuple(cautions(result, sample))})


def _times(spec: AnySpec, found: Applications) -> dict[str, Any]:
    if found.times is None or not isinstance(spec, SelectionSurvivalSpec):
        return {}
    followed = found.times if found.defaulted.all() else found.times[~found.defaulted]
    return {"horizon": spec.horizon or np.median(followed), "longest_time": found.times.max()}


def _unscaled(found: Search, unscale: Floats) -> Fitted:
    """The indices' coefficients in the file's units, and then ρ unless it is held."""
    best = found.best
    estimates = unscale @ best.theta[:-1]
    if not best.is_held:
        estimates = np.append(estimates, best.rho)
        unscale = linalg.block_diag(unscale, 1 - best.rho**2)
    if not found.converged:
        return Fitted(estimates, None)
    information = -best.hessian[: len(estimates), : len(estimates)]
    try:
        root = linalg.solve_triangular(linalg.cholesky(information), unscale.T, trans="T")
    except linalg.LinAlgError:
        return Fitted(estimates, None)
    return Fitted(estimates, root.T @ root)


def _reported(sample: Sample, fitted: Fitted) -> tuple[Floats, Floats | None]:
    """For survival, from β/σ and 1/σ to β and σ."""
    if sample.applications.times is None:
        return fitted.estimates, fitted.covariance
    first = len(sample.selection.upper)
    last = first + len(sample.outcome.upper) - 1
    estimates, slopes = fitted.estimates.copy(), np.eye(len(fitted.estimates))
    sigma = estimates[last] = 1 / estimates[last]
    estimates[first:last] *= sigma
    slopes[first:last, first:last] *= sigma
    slopes[first : last + 1, last] = -sigma * estimates[first : last + 1]
    return estimates, None if fitted.covariance is None else slopes @ fitted.covariance @ slopes.T


def _named(names: Sequence[str], values: Floats, covariance: Floats | None) -> dict[str, Estimate]:
    errors = [None] * len(values) if covariance is None else np.sqrt(np.diag(covariance)).tolist()
    return {n: Estimate.of(v, se) for n, v, se in zip(names, values.tolist(), errors, strict=False)}
