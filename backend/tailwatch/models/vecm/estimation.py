"""Fit a VECM by maximum likelihood."""

from collections.abc import Mapping

import numpy as np

from tailwatch.errors import InputError
from tailwatch.models.timeseries.results import Caution
from tailwatch.models.timeseries.sample import skipped
from tailwatch.models.timeseries.statistics import describe, jarque_bera
from tailwatch.models.var.diagnostics import log_likelihood
from tailwatch.models.var.model import VarEquation
from tailwatch.models.vecm import terms
from tailwatch.models.vecm.cautions import cautions
from tailwatch.models.vecm.design import Design, design_of, variables_of
from tailwatch.models.vecm.inference import diagnostics, rank, restrictions
from tailwatch.models.vecm.inference.standard_errors import coefficients
from tailwatch.models.vecm.inference.unit_roots import unit_roots
from tailwatch.models.vecm.measure import UNREAD, read_measure
from tailwatch.models.vecm.model import VecmModel
from tailwatch.models.vecm.reduced_rank import Estimates, estimate
from tailwatch.models.vecm.spec import VecmSpec
from tailwatch.series import Series, StoredSeries, align, format_period
from tailwatch.series.periods import format_periods


def fit(spec: VecmSpec, series: Mapping[str, Series]) -> VecmModel:
    notices: list[str] = []
    data = variables_of(spec, series, notices)
    frequency, design = data[spec.names[0]].frequency, design_of(spec, data)
    found, periods = estimate(design, spec.rank), len(design.ordinals)
    trace, maximum = rank.statistics(found.eigenvalues, periods)
    exclusion, weak_exogeneity = restrictions.one_by_one(spec, design)
    notices += spec.unused_spans(frequency, align(list(data.values()), "all").ordinals)
    notices += skipped(frequency, design.ordinals, "The model")
    unread = _read_measure(spec, data[spec.measure_name], notices)
    model = VecmModel(
        observations=periods,
        log_likelihood=log_likelihood(found.residuals),
        coefficients=coefficients(spec, design, found),
        beta=terms.only_column(found.beta),
        alpha=terms.only_column(found.alpha),
        eigenvalues=found.eigenvalues.tolist(),
        trace=trace.tolist(),
        trace_p=rank.p_values(spec.deterministic, "trace", trace).tolist(),
        max_eigenvalue=maximum.tolist(),
        max_eigenvalue_p=rank.p_values(spec.deterministic, "maximum", maximum).tolist(),
        spec=spec,
        frequency=frequency,
        periods=format_periods(frequency, design.ordinals),
        trend_origin=format_period(frequency, design.origin),
        relations=found.beta.tolist(),
        adjustment=found.alpha.tolist(),
        short_run=found.gamma.tolist(),
        covariance=found.covariance.tolist(),
        exclusion=exclusion,
        weak_exogeneity=weak_exogeneity,
        unit_roots=unit_roots(spec, data, design.ordinals),
        roots=diagnostics.free_roots(spec, found),
        equations={name: _equation(design, found, at) for at, name in enumerate(spec.names)},
        normality=jarque_bera(found.residuals).model_copy(
            update={"null": "The residuals are normally distributed"}
        ),
        serial_correlation=diagnostics.lagrange_multiplier(design, found),
        heteroskedasticity=diagnostics.white(design.regressors(found.beta), found.residuals),
        statistics={name: describe(each.at(design.ordinals)) for name, each in data.items()},
        data={name: StoredSeries.of(each) for name, each in data.items()},
        sources={n: StoredSeries.of(series[n]) for each in spec.variables for n in each.needs()},
        notices=tuple(notices),
        warnings=(),
    )
    return model.model_copy(update={"warnings": (*unread, *cautions(model, design))})


def _equation(design: Design, found: Estimates, column: int) -> VarEquation:
    actual, residuals = design.differences[:, column], found.residuals[:, column]
    return VarEquation(
        r_squared=1 - np.mean(residuals**2) / actual.var(),
        sigma=np.sqrt(found.covariance[column, column]),
        actual=actual.tolist(),
        fitted=(actual - residuals).tolist(),
        residuals=describe(residuals),
    )


def _read_measure(spec: VecmSpec, series: Series, notices: list[str]) -> list[Caution]:
    try:
        notices.append(read_measure(spec, series).describe())
    except InputError as error:
        asked = " ".join(each.cause for each in error.problems)
        options = ", ".join(each.option or "" for each in error.problems)
        message = (
            f"The model cannot drive a portfolio yet. {asked} Set this under the default measure "
            f"({options}), in the model or in a stress test."
        )
        return [Caution(code=UNREAD, message=message, subject=spec.measure_name)]
    return []
