"""The three models that show what industry effects add, fitted to the same rows."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import polars as pl

from tailwatch.engine.arrays import Floats, sum_by
from tailwatch.models.formulas.columns import Rows
from tailwatch.models.hazard import optimum
from tailwatch.models.hazard.cautions import NOT_CONVERGED
from tailwatch.models.hazard.estimation import fit_sample
from tailwatch.models.hazard.industry_results import (
    ComparedModel,
    IndustryEffectsSpec,
    ModelName,
)
from tailwatch.models.hazard.loan_periods import LoanPeriods
from tailwatch.models.hazard.model import HazardModel, variance_name
from tailwatch.models.hazard.optimum import Progress, ticker
from tailwatch.models.hazard.sample import Sample, prepare
from tailwatch.models.hazard.spec import HazardSpec
from tailwatch.models.history_data import HistoryData
from tailwatch.models.timeseries.results import Caution

MODEL_NAMES: dict[ModelName, str] = {
    "without-effects": "Without effects",
    "with-effects": "With effects",
    "effects-only": "Effects only",
}


@dataclass(frozen=True, eq=False)
class Fitted:
    model: HazardModel
    index: Floats
    """Of each row of the history."""
    log_likelihood: float


def fit_three(
    spec: HazardSpec, sample: Sample, data: HistoryData, notices: list[str], progress: Progress
) -> dict[ModelName, Fitted]:
    link = spec.engine_link
    plain = optimum.without_effects(sample, link, ticker(progress, 0.1, 0.3))
    none = spec.model_copy(update={"variance": "none", "persistence": "none"})
    without = fit_sample(none, sample, plain, data.series, [], None)
    full = fit_sample(spec, sample, plain, data.series, notices, progress)

    no_terms = {"formula": "default ~ 1", "macro": (), "forecast": None, "persistence": "none"}
    bare = spec.model_copy(update=no_terms)
    cells = prepare(bare, _by_cell(sample), {}, [])
    start = optimum.without_effects(cells, link, lambda: progress(1.0))
    only = fit_sample(bare, cells, start, {}, [], lambda _: progress(1.0))
    assert without.log_likelihood is not None
    assert full.log_likelihood is not None
    assert only.log_likelihood is not None
    # Gathering rows changes the binomial coefficients, and nothing else in the likelihood.
    ways, own_ways = (each.log_likelihood - each.peak.at.value for each in (plain, start))
    constant = np.full(len(sample.cell), only.estimates(only.terms)[0])
    return {
        "without-effects": Fitted(
            without, sample.index(without.estimates(sample.terms)), without.log_likelihood
        ),
        "with-effects": Fitted(
            full, sample.index(full.estimates(sample.terms)), full.log_likelihood
        ),
        "effects-only": Fitted(only, constant, only.log_likelihood - own_ways + ways),
    }


def _by_cell(sample: Sample) -> LoanPeriods:
    """With no covariates, a segment's loans in a period are all alike."""
    loans = sample.loans
    _, first, cell = np.unique(sample.cell, return_index=True, return_inverse=True)
    return LoanPeriods(
        Rows(pl.DataFrame(), loans.covariates.numbers[first]),
        loans.timeline,
        loans.period[first],
        loans.segment.gather(first),
        sum_by(cell, loans.defaults),
        sum_by(cell, loans.trials),
    )


def effect_loadings(model: HazardModel, options: IndustryEffectsSpec) -> Floats:
    """(normals, segments). A segment with too few periods for a correlation stays independent."""
    root = np.eye(len(model.segments))
    cross = model.diagnostics.cross_correlation if model.diagnostics else None
    if cross and options.correlation == "estimated":
        places = [model.segments.index(name) for name in cross.segments]
        # With more segments than periods the matrix is singular, and has no Cholesky factor.
        values, vectors = np.linalg.eigh(np.array(cross.matrix))
        root[np.ix_(places, places)] = (vectors * np.sqrt(values.clip(0))) @ vectors.T
    return root * model.sigmas(model.segments)


def summary(fitted: Fitted) -> ComparedModel:
    model = fitted.model
    held = {name for name, each in model.variances.items() if not each.is_estimated}
    return ComparedModel(
        converged=model.converged,
        log_likelihood=fitted.log_likelihood,
        parameters=len(model.coefficients) - len(held),
        variances={
            name: None if variance_name(name) in held else sigma**2
            for name, sigma in zip(model.segments, model.sigmas(model.segments), strict=True)
        },
    )


def fit_cautions(fits: dict[ModelName, Fitted], options: IndustryEffectsSpec) -> Iterator[Caution]:
    for name, fitted in fits.items():
        if not fitted.model.converged:
            message = f"{MODEL_NAMES[name]}: {NOT_CONVERGED.message}"
            yield Caution(code=NOT_CONVERGED.code, subject=name, message=message)
    for each in fits["with-effects"].model.warnings:
        if each.code == "correlated_segments":
            more = ' To draw them together, set correlation to "estimated".'
            if options.correlation == "estimated":
                more = (
                    " The percentiles here allow for it, as far as the estimated effects show it."
                )
            yield each.model_copy(update={"message": each.message + more})
        elif each.code != NOT_CONVERGED.code:
            yield each
