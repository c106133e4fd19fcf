"""Models from JSON: typed in from published coefficients, or saved from a fit."""

from typing import Any

from tailwatch.errors import InputError, Problem
from tailwatch.models.formulas import declare_design, parse_formula
from tailwatch.models.hazard.forecast import rate_scale
from tailwatch.models.hazard.identification import refuse_reserved_names
from tailwatch.models.hazard.links import asset_correlation
from tailwatch.models.hazard.model import HazardModel, variance_name
from tailwatch.models.hazard.results import Estimate, ForecastEquation, VarianceSummary
from tailwatch.models.hazard.spec import FORECAST, PERSISTENCE, VARIANCE, WHOLE_BOOK, PublishedSpec
from tailwatch.models.timeseries.regression import coefficient_name
from tailwatch.series import Frequency
from tailwatch.spec import parse, suggest


def load_model(document: Any, *, file: str | None = None) -> HazardModel:
    """From decoded JSON of either form."""
    if not isinstance(document, dict) or document.get("kind") != "hazard":
        raise InputError('is not a hazard model: its "kind" must be "hazard"', file=file)
    if "format_version" in document:
        return parse(HazardModel, document, file=file)
    try:
        return from_published(parse(PublishedSpec, document))
    except InputError as error:
        raise InputError(error.problems, file=file) from None


def from_published(spec: PublishedSpec) -> HazardModel:
    design = declare_design(parse_formula(spec.formula), spec.categories)
    terms = (*design.names, *spec.period_terms)
    refuse_reserved_names(terms)
    equation = {
        term: coefficient_name(FORECAST, term)
        for term in (spec.forecast.terms if spec.forecast else ())
    }
    _check_names(spec, (*terms, *equation.values()))
    if isinstance(spec.variance, dict):
        segments = tuple(spec.variance)
        variances = {variance_name(name): each for name, each in spec.variance.items()}
    else:
        segments, variances = () if spec.segment else (WHOLE_BOOK,), {VARIANCE: spec.variance}
    values = {name: spec.coefficients[name] for name in terms} | variances
    if spec.persistence:
        values[PERSISTENCE] = spec.persistence
    forecast = None
    if spec.forecast and spec.forecast_sigma is not None:
        forecast = ForecastEquation(
            rate_in=rate_scale(spec.forecast, None),
            coefficients={t: Estimate(estimate=spec.coefficients[n]) for t, n in equation.items()},
            sigma=spec.forecast_sigma,
        )
    return HazardModel(
        observations=None,
        converged=True,
        log_likelihood=None,
        coefficients={name: Estimate(estimate=value) for name, value in values.items()},
        variances={
            name: VarianceSummary(
                variance=each, asset_correlation=asset_correlation(spec.engine_link, each)
            )
            for name, each in variances.items()
        },
        covariance=None,
        spec=spec,
        design=design,
        segments=segments,
        frequency=Frequency(spec.frequency),
        forecast=forecast,
        data={},
        sources={},
        diagnostics=None,
        notices=(),
        warnings=(),
    )


def _check_names(spec: PublishedSpec, needed: tuple[str, ...]) -> None:
    absent = [name for name in needed if name not in spec.coefficients]
    causes = [
        f'the model has no term "{name}"; {suggest(name, absent or needed)}'
        for name in spec.coefficients
        if name not in needed
    ] + [f'"{name}" is missing; give 0 if it has no effect' for name in absent]
    if causes:
        raise InputError([Problem(cause=f"coefficients: {each}") for each in causes])
