"""A history and a spec to a fitted hazard model."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import numpy as np
from scipy import linalg

from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError
from tailwatch.models.hazard import optimum
from tailwatch.models.hazard.cautions import cautions
from tailwatch.models.hazard.diagnostics import diagnose
from tailwatch.models.hazard.links import asset_correlation
from tailwatch.models.hazard.loan_periods import LoanPeriods, loan_periods
from tailwatch.models.hazard.model import HazardModel, sigma_name, variance_name
from tailwatch.models.hazard.optimum import Optimum, Progress, ticker
from tailwatch.models.hazard.profile import LEVEL, sigma_interval
from tailwatch.models.hazard.results import Covariance, Estimate, Interval, VarianceSummary
from tailwatch.models.hazard.sample import Sample, prepare
from tailwatch.models.hazard.spec import PERSISTENCE, VARIANCE, HazardSpec
from tailwatch.models.history_data import HistoryData
from tailwatch.series import Series, StoredSeries

NO_EFFECTS = "There are no effects"


def fit(spec: HazardSpec, data: HistoryData, *, progress: Progress | None = None) -> HazardModel:
    notices: list[str] = []
    with naming_file(data.file):
        return fit_loans(spec, loan_periods(spec, data, notices), data.series, notices, progress)


@contextmanager
def naming_file(file: str | None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if error.file is None and any(each.row or each.column for each in error.problems):
            error.file = file
        raise


def fit_loans(
    spec: HazardSpec,
    loans: LoanPeriods,
    series: Mapping[str, Series],
    notices: list[str],
    progress: Progress | None,
) -> HazardModel:
    sample = prepare(spec, loans, series, notices)
    plain = optimum.without_effects(sample, spec.engine_link, ticker(progress, 0.1, 0.3))
    return fit_sample(spec, sample, plain, series, notices, progress)


def fit_sample(
    spec: HazardSpec,
    sample: Sample,
    plain: Optimum,
    series: Mapping[str, Series],
    notices: list[str],
    progress: Progress | None,
) -> HazardModel:
    """`plain` is the fit without effects, from which the others start."""
    loans, best, test = sample.loans, plain, None
    if spec.variance != "none":
        best = optimum.with_effects(sample, plain, spec.variance, ticker(progress, 0.3, 0.6))
        test = optimum.ratio_test(NO_EFFECTS, plain, best, on_boundary=True)
    if spec.persistence == "ar1":
        best = optimum.with_persistence(sample, best, ticker(progress, 0.6, 0.7))
    if spec.forecast and spec.forecast.fitted_on == "whole-sample":
        notices.append(
            "The forecast's equation is fitted on the whole sample, so earlier periods' forecasts "
            "draw on later data, and the fit in sample is flattered."
        )

    owners = _owners(spec, sample, best)
    names = [*sample.terms, *(sigma_name(name) for name, at in owners.items() if at >= 0)]
    names += [PERSISTENCE] * best.likelihood.persistent
    estimates, covariance = _on_own_scale(sample, best, names)
    errors = (
        dict(zip(names, np.sqrt(np.diag(covariance.matrix)), strict=True)) if covariance else {}
    )
    coefficients = {name: Estimate.of(estimates[name], errors.get(name)) for name in sample.terms}
    variances, tick = {}, ticker(progress, 0.7, 0.95)
    for name, which in owners.items():
        tick()
        sigma, error = estimates.get(sigma_name(name), 0.0), errors.get(sigma_name(name))
        se = 2 * sigma * error if sigma and error else None
        coefficients[name] = Estimate(estimate=sigma**2, se=se)
        variances[name] = _summary(best, which, sigma**2)
    if best.likelihood.persistent:
        coefficients[PERSISTENCE] = Estimate.of(estimates[PERSISTENCE], errors.get(PERSISTENCE))

    found = diagnose(sample, best, np.array([estimates[name] for name in sample.terms]), test)
    sources = dict.fromkeys(name for each in spec.variables for name in each.needs())
    model = HazardModel(
        observations=len(loans.period),
        converged=best.peak.converged,
        log_likelihood=best.log_likelihood,
        coefficients=coefficients,
        variances=variances,
        covariance=covariance,
        spec=spec,
        design=sample.design,
        segments=sample.segments,
        frequency=loans.timeline.frequency,
        calendar_periods=loans.timeline.is_calendar,
        forecast=sample.forecast,
        data={name: StoredSeries.of(each) for name, each in sample.variables.items()},
        sources={name: StoredSeries.of(series[name]) for name in sources},
        diagnostics=found,
        notices=tuple(notices),
        warnings=(),
    )
    if progress:
        progress(1.0)
    return model.model_copy(update={"warnings": tuple(cautions(model, found))})


def _owners(spec: HazardSpec, sample: Sample, best: Optimum) -> dict[str, int]:
    """Each variance's name, and its place among those estimated or -1."""
    if spec.variance == "none":
        return {}
    if spec.variance == "common" or not spec.segment:
        return {VARIANCE: 0}
    places = best.likelihood.sigma_of_segment.tolist()
    return dict(zip(map(variance_name, sample.segments), places, strict=True))


def _on_own_scale(
    sample: Sample, best: Optimum, names: list[str]
) -> tuple[dict[str, float], Covariance | None]:
    size = len(sample.terms)
    back: Floats = np.eye(len(names))
    back[:size, :size] = linalg.solve_triangular(sample.upper, np.eye(size))
    estimates = (back @ best.peak.theta).tolist()
    covariance = None
    if best.peak.converged:
        matrix = back @ np.linalg.inv(-best.peak.at.hessian) @ back.T
        symmetric = ((matrix + matrix.T) / 2).tolist()
        covariance = Covariance(names=tuple(names), estimates=estimates, matrix=symmetric)
    return dict(zip(names, estimates, strict=True)), covariance


def _summary(best: Optimum, which: int, variance: float) -> VarianceSummary:
    link, interval, implied = best.likelihood.link, None, None
    if which >= 0 and best.peak.converged:
        with np.errstate(over="ignore", invalid="ignore"):
            ends = sigma_interval(best.likelihood, best.peak, which)
        lower, upper = (each and each**2 for each in ends)
        interval = Interval(level=LEVEL, lower=lower, upper=upper)
        lower, upper = (each and asset_correlation(link, each) for each in (lower, upper))
        implied = Interval(level=LEVEL, lower=lower, upper=upper)
    return VarianceSummary(
        variance=variance,
        interval=interval,
        asset_correlation=asset_correlation(link, variance),
        asset_correlation_interval=implied,
        is_estimated=which >= 0,
    )
