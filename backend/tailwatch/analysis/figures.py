"""Turns one column of the engine's draws into reported figures."""

from collections.abc import Sequence
from typing import Literal

from tailwatch.analysis.results import (
    DefaultRateFigures,
    Distribution,
    ExceedanceCurve,
    Histogram,
    LevelFigures,
    LossFigures,
    RateLevelFigures,
)
from tailwatch.engine.distribution import exceedance_curve, histogram
from tailwatch.engine.measures import RELIABLE_TAIL_DRAWS, Sample, Tail

USUAL_LEVELS = (0.5, 0.75, 0.9, 0.95, 0.975, 0.99, 0.995, 0.999, 0.9997, 0.9999)


def loss_figures(
    loss: Sample,
    rate: Sample,
    *,
    exposure: float,
    levels: Sequence[float],
    rate_basis: Literal["borrowers", "exposure"],
) -> LossFigures:
    tails, rate_tails = _tails(loss, levels), _tails(rate, levels)
    return LossFigures(
        exposure=exposure,
        expected_loss=loss.mean.value,
        expected_loss_se=loss.mean.se,
        certain_loss=loss.floor,
        standard_deviation=loss.standard_deviation.value,
        standard_deviation_se=loss.standard_deviation.se,
        levels=[_loss_level(tails[level]) for level in levels],
        percentiles=[_loss_level(tail) for tail in tails.values()],
        distribution=_distribution(loss, tails[max(levels)]),
        default_rate=DefaultRateFigures(
            basis=rate_basis,
            mean=rate.mean.value,
            mean_se=rate.mean.se,
            standard_deviation=rate.standard_deviation.value,
            standard_deviation_se=rate.standard_deviation.se,
            levels=[_rate_level(rate_tails[level]) for level in levels],
            percentiles=[_rate_level(tail) for tail in rate_tails.values()],
            distribution=_distribution(rate, rate_tails[max(levels)]),
        ),
    )


def _tails(sample: Sample, levels: Sequence[float]) -> dict[float, Tail]:
    tails = (sample.tail(level) for level in sorted({*levels, *USUAL_LEVELS}))
    return {
        tail.level: tail
        for tail in tails
        if tail.level in levels or tail.effective_draws >= RELIABLE_TAIL_DRAWS
    }


def _loss_level(tail: Tail) -> LevelFigures:
    return LevelFigures(
        level=tail.level,
        var=tail.var.value,
        var_se=tail.var.se,
        es=tail.es.value,
        es_se=tail.es.se,
        unexpected_loss=tail.unexpected.value,
        unexpected_loss_se=tail.unexpected.se,
    )


def _rate_level(tail: Tail) -> RateLevelFigures:
    return RateLevelFigures(
        level=tail.level,
        quantile=tail.var.value,
        quantile_se=tail.var.se,
        tail_mean=tail.es.value,
        tail_mean_se=tail.es.se,
    )


def _distribution(sample: Sample, highest: Tail) -> Distribution:
    beyond = min(1 - highest.level, 0.01)
    top = max(float(sample.quantile_beyond(beyond / 5)), highest.es.value)
    edges, probabilities = histogram(sample, top)
    values, reached = exceedance_curve(sample, beyond / 100)
    return Distribution(
        histogram=Histogram(edges=edges.tolist(), probabilities=probabilities.tolist()),
        exceedance=ExceedanceCurve(values=values.tolist(), probabilities=reached.tolist()),
    )
