"""Fit a VECM by maximum likelihood."""

from collections.abc import Mapping

from tailwatch.models.timeseries.statistics import describe
from tailwatch.models.timeseries.variables import build_all, common_frequency
from tailwatch.models.vecm.design import design_of
from tailwatch.models.vecm.model import VecmModel
from tailwatch.models.vecm.reduced_rank import estimate
from tailwatch.models.vecm.spec import VecmSpec
from tailwatch.series import Series, StoredSeries, format_period
from tailwatch.series.periods import format_periods


def fit(spec: VecmSpec, series: Mapping[str, Series]) -> VecmModel:
    notices: list[str] = []
    data = build_all(spec.variables, series, "variables", notices)
    frequency, design = common_frequency(data.values()), design_of(spec, data)
    found = estimate(design, spec.rank)
    spare = len(design.ordinals) - design.short_run.shape[1] - spec.rank
    return VecmModel(
        observations=len(design.ordinals),
        spec=spec,
        frequency=frequency,
        periods=format_periods(frequency, design.ordinals),
        trend_origin=format_period(frequency, design.origin),
        relations=found.beta.tolist(),
        adjustment=found.alpha.tolist(),
        short_run=found.gamma.tolist(),
        covariance=(found.residuals.T @ found.residuals / spare).tolist(),
        statistics={name: describe(each.at(design.ordinals)) for name, each in data.items()},
        data={name: StoredSeries.of(each) for name, each in data.items()},
        sources={n: StoredSeries.of(series[n]) for each in spec.variables for n in each.needs()},
        notices=tuple(notices),
        warnings=(),
    )
