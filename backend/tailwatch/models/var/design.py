"""A VAR's data as matrices, and its equations fitted one by one."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.models.timeseries.regression import Regression, regress
from tailwatch.models.var.spec import VarSpec
from tailwatch.series import Series, align
from tailwatch.series.periods import Ordinals


@dataclass(frozen=True, eq=False)
class Design:
    """The complete periods of the sample."""

    ordinals: Ordinals
    outcomes: Floats
    """(periods, variables)"""
    regressors: Floats
    """(periods, terms): the intercept, the exogenous variables, then lag after lag."""


def design_of(spec: VarSpec, data: Mapping[str, Series], lags: int) -> Design:
    panel = align([data[name] for name in spec.names])
    ordinals = panel.ordinals

    def lagged(lag: int) -> list[Floats]:
        return [spec.usable(data[name], ordinals - lag) for name in spec.names]

    columns = [np.ones(len(ordinals)), *(data[each.name].at(ordinals) for each in spec.exogenous)]
    columns += [column for lag in range(1, lags + 1) for column in lagged(lag)]
    outcomes, regressors = np.column_stack(lagged(0)), np.column_stack(columns)
    rows = spec.covers(panel.frequency, ordinals)
    rows &= ~np.isnan(outcomes).any(axis=1) & ~np.isnan(regressors).any(axis=1)
    return Design(ordinals[rows], outcomes[rows], regressors[rows])


def free_columns(spec: VarSpec, equation: str) -> list[int]:
    terms = spec.terms
    return [terms.index(term) for term in spec.free_terms(equation)]


def fit_equations(spec: VarSpec, design: Design) -> list[Regression]:
    return [
        regress(
            design.outcomes[:, index],
            design.regressors[:, free_columns(spec, name)],
            spec.free_terms(name),
            name,
        )
        for index, name in enumerate(spec.names)
    ]


def lag_matrices(spec: VarSpec, estimates: Floats) -> Floats:
    """(..., equations, terms) -> (..., lags, equations, variables)."""
    lagged = estimates[..., 1 + len(spec.exogenous) :]
    return lagged.reshape(*lagged.shape[:-1], spec.lags, len(spec.names)).swapaxes(-3, -2)


def unexplained(outcomes: Floats, regressors: Floats) -> Floats:
    """The residuals of every column on the same regressors."""
    sizes = np.linalg.norm(regressors, axis=0)
    scaled = regressors / np.where(sizes > 0, sizes, 1)
    return np.asarray(outcomes - scaled @ np.linalg.lstsq(scaled, outcomes)[0])


def is_singular(residuals: Floats) -> bool:
    """Whether one column follows from the others."""
    sizes = np.linalg.norm(residuals, axis=0)
    if len(residuals) < residuals.shape[1] or not sizes.all():
        return True
    return bool(np.linalg.svd(residuals / sizes, compute_uv=False)[-1] < 1e-6)
