"""Fit a VAR by least squares, equation by equation."""

from collections.abc import Iterator, Mapping

import numpy as np

from tailwatch.errors import InputError
from tailwatch.models.timeseries import regression
from tailwatch.models.timeseries.results import SIGNIFICANCE, Caution, Coefficient
from tailwatch.models.timeseries.sample import in_words, skipped
from tailwatch.models.timeseries.statistics import describe, jarque_bera
from tailwatch.models.timeseries.variables import build_all, common_frequency
from tailwatch.models.var import diagnostics
from tailwatch.models.var.design import (
    Design,
    design_of,
    fit_equations,
    free_columns,
    is_singular,
    lag_matrices,
)
from tailwatch.models.var.model import VarEquation, VarModel
from tailwatch.models.var.spec import VarSpec
from tailwatch.series import Series, StoredSeries, align
from tailwatch.series.periods import format_periods


def fit(spec: VarSpec, series: Mapping[str, Series]) -> VarModel:
    return fit_under(spec, series, "variables")


def fit_under(spec: VarSpec, series: Mapping[str, Series], key: str) -> VarModel:
    """`key` is what the user's spec calls the variables, for a problem's `option`."""
    notices: list[str] = []
    data = build_all(spec.variables, series, key, notices)
    data |= build_all(spec.exogenous, series, "exogenous", notices)
    frequency = common_frequency(data.values())
    design = design_of(spec, data, spec.lags)
    fits = fit_equations(spec, design)
    residuals = np.column_stack([each.residuals for each in fits])
    if is_singular(residuals - residuals.mean(axis=0)):
        raise InputError(
            "The residuals of one equation follow exactly from the others'. Remove a variable "
            "that is made from the others, or use fewer lags or a longer sample."
        )
    scaled = residuals / np.sqrt([each.spare for each in fits])
    estimates = np.zeros((len(fits), len(spec.terms)))
    coefficients, equations = dict[str, Coefficient](), {}
    for row, (name, fitted) in enumerate(zip(spec.names, fits, strict=True)):
        estimates[row, free_columns(spec, name)] = fitted.estimates
        coefficients |= fitted.coefficients(name)
        actual = design.outcomes[:, row]
        equations[name] = VarEquation(
            r_squared=1 - np.mean(fitted.residuals**2) / actual.var(),
            sigma=np.sqrt(fitted.variance),
            actual=actual.tolist(),
            fitted=(actual - fitted.residuals).tolist(),
            residuals=describe(fitted.residuals),
        )
    notices += spec.unused_spans(frequency, align(list(data.values()), "all").ordinals)
    notices += skipped(frequency, design.ordinals, "The VAR")
    needs = (name for each in spec.all_variables for name in each.needs())
    model = VarModel(
        observations=len(design.ordinals),
        log_likelihood=diagnostics.log_likelihood(residuals),
        coefficients=coefficients,
        covariance=(scaled.T @ scaled).tolist(),
        spec=spec,
        frequency=frequency,
        periods=format_periods(frequency, design.ordinals),
        equations=equations,
        statistics={name: describe(each.at(design.ordinals)) for name, each in data.items()},
        roots=regression.root_moduli(lag_matrices(spec, estimates)).tolist(),
        lag_table=diagnostics.lag_table(spec, data),
        normality=jarque_bera(residuals),
        serial_correlation=diagnostics.serial_correlation(design, residuals),
        data={name: StoredSeries.of(each) for name, each in data.items()},
        sources={name: StoredSeries.of(series[name]) for name in needs},
        notices=tuple(notices),
        warnings=(),
    )
    return model.model_copy(update={"warnings": tuple(_warnings(model, design, fits))})


def _warnings(
    model: VarModel, design: Design, fits: list[regression.Regression]
) -> Iterator[Caution]:
    spec, noun, root = model.spec, model.frequency.noun, model.roots[0]
    if root >= 1:
        yield Caution(
            code="unstable",
            message=f"The VAR is unstable (largest root {root:.3f}): shocks never fade, and long "
            "forecasts run away. Use changes or growth rates in place of levels.",
        )
    elif root >= regression.NEAR_UNIT_ROOT:
        yield Caution(
            code="near_unit_root",
            message=f"The VAR is barely stable (largest root {root:.3f}). A variable may have a "
            "trend, and the tests and long forecasts are then unreliable.",
        )
    terms = max(len(each.terms) for each in fits)
    if regression.is_short(model.observations, terms):
        yield Caution(
            code="short_sample",
            message=f"The VAR has only {model.observations} {noun}s for {terms} coefficients an "
            "equation. Its fans leave out the error in those, and so are too narrow.",
        )
    if model.normality.p_value < SIGNIFICANCE:
        yield Caution(
            code="not_normal",
            message=f"The VAR's residuals are not normal ({model.normality.verdict}). Its "
            "fans and draws are, and may understate extreme moves.",
        )
    if tests := model.serial_correlation:
        test = tests[max(tests)]
        if test.p_value < SIGNIFICANCE:
            yield Caution(
                code="serial_correlation",
                message=f"The VAR's residuals are serially correlated ({test.verdict}). It may "
                "need more lags.",
            )
    rows: set[int] = set()
    for index, (name, fitted) in enumerate(zip(spec.names, fits, strict=True)):
        regressors = design.regressors[:, free_columns(spec, name)]
        rows |= regression.ruling_rows(design.outcomes[:, index], regressors, fitted)
    if rows:
        ordinals = design.ordinals[sorted(rows)]
        yield Caution(
            code="influential_periods",
            message=f"The VAR depends heavily on "
            f"{in_words(model.frequency, ordinals)}. Compare with a fit that leaves them out.",
            periods=format_periods(model.frequency, ordinals),
        )
