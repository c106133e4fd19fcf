"""What industry effects add: three models' percentiles in each period, against the outcome."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from tailwatch.engine.arrays import Floats, sum_by
from tailwatch.models.hazard.coverage import coverage
from tailwatch.models.hazard.estimation import naming_file
from tailwatch.models.hazard.industry_results import (
    Distribution,
    IndustryEffects,
    IndustryEffectsSpec,
    Measure,
    ModelName,
    Predictions,
    Simulated,
)
from tailwatch.models.hazard.loan_periods import loan_periods
from tailwatch.models.hazard.optimum import Progress
from tailwatch.models.hazard.past_exposures import past_exposures
from tailwatch.models.hazard.sample import prepare
from tailwatch.models.hazard.spec import HazardSpec
from tailwatch.models.hazard.three_models import effect_loadings, fit_cautions, fit_three, summary
from tailwatch.models.history_data import HistoryData
from tailwatch.models.timeseries.results import Caution

SHARE_FITTING = 0.3


def industry_effects(
    spec: HazardSpec,
    data: HistoryData,
    options: IndustryEffectsSpec,
    *,
    progress: Progress | None = None,
) -> IndustryEffects:
    # These load the compiled kernel, which a fit or a request's check should not wait for.
    from tailwatch.engine.run import one_blas_thread
    from tailwatch.models.hazard.period_draws import AtRisk, Drawn, draw_period

    notices, tell = list(_notices(spec, options)), progress or (lambda done: None)
    if spec.variance == "none":
        spec = spec.model_copy(update={"variance": "by-segment"})
    with naming_file(data.file):
        loans = loan_periods(spec, data, notices)
        stakes = past_exposures(spec, data, loans, options, notices)
        sample = prepare(spec, loans, data.series, notices)
        fits = fit_three(spec, sample, data, notices, lambda done: tell(SHARE_FITTING * done))
    periods, period = np.unique(loans.period, return_inverse=True)
    segment = sample.cell // len(sample.periods)
    loss = None if stakes is None else stakes[1] / sum_by(period, stakes[0])[period]
    loadings = {name: effect_loadings(each.model, options) for name, each in fits.items()}

    drawn: dict[ModelName, list[Drawn]] = {name: [] for name in fits}
    with one_blas_thread():
        for at in range(len(periods)):
            own, done = np.flatnonzero(period == at), at / len(periods)
            for number, (name, each) in enumerate(fits.items()):
                lost = None if loss is None else loss[own]
                rows = AtRisk(
                    spec.engine_link, each.index[own], segment[own], loans.trials[own], lost
                )
                # Streams of their own make the errors independent, as the averages assume.
                seed = np.random.SeedSequence([options.seed, at, number]).generate_state(
                    1, np.uint64
                )
                share = SHARE_FITTING + (1 - SHARE_FITTING) * done
                drawn[name].append(
                    draw_period(rows, loadings[name], options, int(seed[0]), _staying(tell, share))
                )

    at_risk = sum_by(period, loans.trials)
    rates = {name: [each.default_rate for each in own] for name, own in drawn.items()}
    losses = {name: [each.loss for each in own if each.loss] for name, own in drawn.items()}
    warnings = list(fit_cautions(fits, options))
    if not all(each.is_reliable for own in drawn.values() for each in own):
        message = "Too few draws reached the highest percentile to trust it. Ask for a lower level."
        warnings.append(Caution(code="thin_tail", message=message))
    found = fits["with-effects"].model.diagnostics
    assert found is not None
    assert found.effects_test is not None
    tell(1.0)
    return IndustryEffects(
        spec=spec,
        options=options,
        models={name: summary(each) for name, each in fits.items()},
        effects_test=found.effects_test,
        periods=tuple(map(loans.timeline.label, periods.tolist())),
        at_risk=at_risk.astype(np.int64).tolist(),
        default_rate=_measure(sum_by(period, loans.defaults) / at_risk, rates, options.levels),
        loss=None
        if loss is None
        else _measure(sum_by(period, loss * loans.defaults / loans.trials), losses, options.levels),
        notices=tuple(notices),
        warnings=tuple(warnings),
    )


def _staying(progress: Progress, share: float) -> Progress:
    """A period may be drawn twice, so it reports no progress of its own, but can be cancelled."""
    return lambda _: progress(share)


def _notices(spec: HazardSpec, options: IndustryEffectsSpec) -> Iterator[str]:
    if spec.variance == "none":
        yield "The model has no effects, so it is compared with one that has them."
    if not spec.segment:
        yield "The model names no segment, so the effect is one shock to all loans."
    if spec.persistence == "ar1":
        yield (
            "Each period's effects are drawn from their long-run law, not given the period before. "
            "Exceedances then come in runs, and the coverage tests reject too readily."
        )
    if options.defaults == "granular":
        yield (
            "PDs are added up, which leaves out the luck of single loans. The outcomes hold that "
            "luck, so they exceed these percentiles too often even if the model is right."
        )


def _measure(
    actual: Floats, drawn: dict[ModelName, list[Distribution]], levels: Sequence[float]
) -> Measure:
    models = {}
    for name, periods in drawn.items():
        by_level = list(zip(*(each.percentiles for each in periods), strict=True))
        models[name] = Predictions(
            periods=periods,
            average=Distribution(
                mean=_average([each.mean for each in periods]),
                percentiles=[_average(each) for each in by_level],
            ),
            coverage=[
                coverage(actual, np.array([each.value for each in own]), level)
                for level, own in zip(levels, by_level, strict=True)
            ],
        )
    low, high = models["without-effects"].average, models["with-effects"].average
    gaps = map(_understatement, low.percentiles, high.percentiles)
    return Measure(actual=actual.tolist(), models=models, understatement=list(gaps))


def _average(figures: Sequence[Simulated]) -> Simulated:
    return Simulated(
        value=math.fsum(each.value for each in figures) / len(figures),
        se=math.hypot(*(each.se for each in figures)) / len(figures),
    )


def _understatement(low: Simulated, high: Simulated) -> Simulated | None:
    if not high.value:
        return None
    ratio = low.value / high.value
    return Simulated(value=1 - ratio, se=math.hypot(low.se, ratio * high.se) / high.value)
