"""One sector's regression, and what is reported about it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from tailwatch.engine.arrays import Floats
from tailwatch.models.sector_macro.model import SectorEffect, SectorEquation
from tailwatch.models.sector_macro.rates import Rates
from tailwatch.models.sector_macro.spec import Sector, SectorMacroSpec
from tailwatch.models.timeseries.regression import Regression, regress, root_moduli
from tailwatch.models.timeseries.results import Range
from tailwatch.models.timeseries.sample import Mask, Sample
from tailwatch.models.timeseries.statistics import describe
from tailwatch.models.var.design import Design
from tailwatch.models.var.diagnostics import serial_correlation
from tailwatch.series import Series, StoredSeries
from tailwatch.series.periods import Ordinals, format_periods


@dataclass(frozen=True, eq=False)
class FittedSector:
    sector: Sector
    rates: Rates
    ordinals: Ordinals
    outcome: Floats
    design: Floats
    regression: Regression
    columns: dict[str, list[int]]
    """Where each macro variable's lags stand in the design."""


def design_of(
    sample: Sample, logit: Series, macro: Mapping[str, Series], terms: Sequence[tuple[str, int]]
) -> tuple[Floats, Floats, Mask]:
    """The outcome and the design in all of the sector's periods, and which of them can be used."""
    ordinals, series = logit.ordinals, {**macro, logit.name: logit}
    outcome = sample.usable(logit, ordinals)
    lagged = (sample.usable(series[name], ordinals - lag) for name, lag in terms)
    design = np.column_stack([np.ones(len(ordinals)), *lagged])
    complete = ~np.isnan(outcome) & ~np.isnan(design).any(axis=1)
    return outcome, design, complete & sample.covers(logit.frequency, ordinals)


def fit_sector(
    spec: SectorMacroSpec, sector: Sector, rates: Rates, macro: Mapping[str, Series]
) -> FittedSector:
    terms = spec.lagged_terms(sector)
    outcome, design, rows = design_of(spec, rates.logit, macro, terms)
    regression = regress(outcome[rows], design[rows], spec.terms_of(sector), sector.name)
    columns = {
        each.variable: [1 + i for i, (name, _) in enumerate(terms) if name == each.variable]
        for each in spec.regressors_of(sector)
    }
    ordinals = rates.logit.ordinals[rows]
    return FittedSector(sector, rates, ordinals, outcome[rows], design[rows], regression, columns)


def persistence_of(own: Floats) -> float:
    return float(root_moduli(own[:, None, None]).max(initial=0.0))


def report(spec: SectorMacroSpec, fitted: FittedSector) -> SectorEquation:
    rates, regression, outcome = fitted.rates, fitted.regression, fitted.outcome
    frequency = rates.logit.frequency
    factor, actual = rates.basis.factor(frequency), rates.observed.at(fitted.ordinals)
    own = regression.estimates[1 : 1 + spec.own_lags_of(fitted.sector)]
    persistence, average = persistence_of(own), special.expit(outcome).mean()
    effects = {}
    for variable, columns in fitted.columns.items():
        total = regression.estimates[columns].sum()
        weights = regression.projector[columns].sum(axis=0)
        direct = total * average * (1 - average) * factor
        effects[variable] = SectorEffect(
            coefficient=total,
            coefficient_se=np.sqrt(regression.variance * weights @ weights),
            direct=direct,
            long_run=direct / (1 - own.sum()) if persistence < 1 else None,
        )
    design = Design(fitted.ordinals, outcome[:, None], fitted.design)
    tests = serial_correlation(design, regression.residuals[:, None])
    return SectorEquation(
        basis=rates.basis,
        unit=rates.basis.unit(frequency),
        floor=rates.floor,
        observations=len(outcome),
        r_squared=1 - regression.residuals.var() / outcome.var(),
        adjusted_r_squared=1 - regression.variance / outcome.var(ddof=1),
        sigma=np.sqrt(regression.variance),
        persistence=persistence,
        periods=format_periods(frequency, fitted.ordinals),
        actual=actual.tolist(),
        fitted=(factor * special.expit(outcome - regression.residuals)).tolist(),
        marginal_effects=effects,
        fitted_ranges={name: Range.of(fitted.design[:, at]) for name, at in fitted.columns.items()},
        statistics=describe(actual),
        residuals=describe(regression.residuals),
        serial_correlation=tests[max(tests)] if tests else None,
        rates=StoredSeries.of(rates.observed),
        logits=StoredSeries.of(rates.logit),
    )
