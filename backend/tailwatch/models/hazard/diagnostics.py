"""What a fit says about its own sample, with no further fit."""

import numpy as np
from scipy import special

from tailwatch.engine.arrays import Floats
from tailwatch.models.hazard.accuracy import accuracy
from tailwatch.models.hazard.likelihood import Integrated
from tailwatch.models.hazard.marginal_effects import marginal_effects
from tailwatch.models.hazard.optimum import Optimum
from tailwatch.models.hazard.probabilities import PdCurves, default_correlation
from tailwatch.models.hazard.results import (
    CrossCorrelation,
    Diagnostics,
    LikelihoodRatioTest,
    QuantilePlot,
    Rates,
    SegmentSummary,
)
from tailwatch.models.hazard.sample import Sample
from tailwatch.models.timeseries.results import optional

AUTOCORRELATION_LAGS = 4


def diagnose(
    sample: Sample, best: Optimum, beta: Floats, test: LikelihoodRatioTest | None
) -> Diagnostics:
    loans, link, sigma, at = sample.loans, best.likelihood.link, best.sigma, best.peak.at
    at_risk = sample.by_cell(loans.trials)
    effect, spread = np.zeros((2, *at_risk.shape))
    if isinstance(at, Integrated):
        effect, spread = at.effect.reshape(effect.shape), at.effect_sd.reshape(effect.shape)
    index = sample.index(beta)
    curves = PdCurves(link, sigma, sample.cell // len(sample.periods))
    pd, fitted = curves.pd(index), link.probability(index + effect.ravel()[sample.cell])
    sums = [sample.by_cell(e) for e in (loans.defaults, loans.trials * pd, loans.trials * fitted)]
    totals = np.array([at_risk, *sums])

    # An estimate is shrunk towards zero, so it is scaled by its own spread and not by σ.
    explained = sigma[:, None] ** 2 - spread**2
    informed = (at_risk > 0) & (explained > 1e-6 * sigma[:, None] ** 2)
    standard = effect / np.sqrt(np.where(informed, explained, np.nan))
    unseen = np.where(at_risk > 0, 0.0, np.nan)
    segments = {
        name: SegmentSummary(
            rates=rates(*totals[:, k]),
            default_correlation=default_correlation(
                link, sigma[k], totals[2, k].sum() / at_risk[k].sum()
            ),
            effects=optional(effect[k] + unseen[k]),
            effect_sd=optional(spread[k] + unseen[k]),
            autocorrelation=_autocorrelation(standard[k]),
        )
        for k, name in enumerate(sample.segments)
    }
    return Diagnostics(
        periods=tuple(loans.timeline.label(each) for each in sample.periods.tolist()),
        rates=rates(*totals.sum(axis=1)),
        segments=segments,
        marginal_effects=marginal_effects(sample, beta, index, curves),
        in_sample=accuracy(pd, loans.defaults, loans.trials),
        effects_test=test,
        quantile_plot=_quantile_plot(standard[informed]),
        cross_correlation=_cross_correlation(sample.segments, standard),
        quadrature_nodes=best.likelihood.nodes if best.likelihood.sigmas else None,
    )


def rates(at_risk: Floats, defaults: Floats, expected: Floats, fitted: Floats) -> Rates:
    base = np.where(at_risk > 0, at_risk, np.nan)
    return Rates(
        at_risk=at_risk.astype(np.int64).tolist(),
        defaults=defaults.astype(np.int64).tolist(),
        actual=optional(defaults / base),
        expected=optional(expected / base),
        fitted=optional(fitted / base),
    )


def _unit(values: Floats) -> Floats | None:
    """Centred, of length one and zero where missing, so that products are correlations."""
    seen = values[~np.isnan(values)]
    if len(seen) < 3 or np.ptp(seen) == 0:
        return None
    centred = np.nan_to_num(values - seen.mean())
    return np.asarray(centred / np.linalg.norm(centred))


def _autocorrelation(values: Floats) -> list[float | None]:
    unit = _unit(values)
    return [
        None if unit is None or lag > len(unit) - 3 else float(unit[lag:] @ unit[:-lag])
        for lag in range(1, AUTOCORRELATION_LAGS + 1)
    ]


def _cross_correlation(segments: tuple[str, ...], standard: Floats) -> CrossCorrelation | None:
    pairs = zip(segments, map(_unit, standard), strict=True)
    units = {name: unit for name, unit in pairs if unit is not None}
    if len(units) < 2:
        return None
    stacked = np.array(list(units.values()))
    matrix = (stacked @ stacked.T).clip(-1, 1)
    np.fill_diagonal(matrix, 1.0)
    return CrossCorrelation(segments=tuple(units), matrix=matrix.tolist())


def _quantile_plot(standard: Floats) -> QuantilePlot | None:
    if not len(standard):
        return None
    normal = special.ndtri((np.arange(len(standard)) + 0.5) / len(standard))
    return QuantilePlot(normal=normal.tolist(), observed=np.sort(standard).tolist())
