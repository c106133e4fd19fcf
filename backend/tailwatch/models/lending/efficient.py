"""The actual book against the safest one of the same volume."""

from tailwatch.engine.distribution import exceedance_curve, histogram
from tailwatch.engine.measures import Sample
from tailwatch.engine.run import Progress, part_of
from tailwatch.models.history_data import HistoryData
from tailwatch.models.lending.applicants import Case, fit, open_case
from tailwatch.models.lending.held_out import held_out
from tailwatch.models.lending.judging import Judge, gain_of, judge_books, shared_fields, tail
from tailwatch.models.lending.results import EfficientBook, GainAtRho, LendingCurves
from tailwatch.models.lending.spec import EfficientBookSpec
from tailwatch.models.lending.swaps import swaps
from tailwatch.models.selection.applications import AnySpec
from tailwatch.models.timeseries.results import Caution
from tailwatch.models.timeseries.sample import Mask

_FARTHEST_RHO = 0.99
"""Stands for an end of the interval that reaches the bound."""


def efficient_book(
    spec: AnySpec, data: HistoryData, options: EfficientBookSpec, progress: Progress | None = None
) -> EfficientBook:
    progress = progress or (lambda _: None)
    case = open_case(fit(spec, data), data, options)
    judged = judge_books(case, (), options, part_of(progress, 0.1, 0.5))
    unseen, others = None, []
    if options.held_out:
        unseen = held_out(case, options.seed, part_of(progress, 0.5, 0.7))
    if options.other_rhos:
        others = _at_other_rhos(case, data, judged.efficient, part_of(progress, 0.7, 1))
    actual, efficient = judged.samples
    tails = [(actual.tail(level), efficient.tail(level)) for level in options.levels]
    return EfficientBook(
        options=options,
        curves={"actual": _curves(actual, options), "efficient": _curves(efficient, options)},
        tail_gains=[tail(a.level, a.var.minus(b.var), a.es.minus(b.es)) for a, b in tails],
        swaps=swaps(case, judged.efficient),
        held_out=unseen,
        other_rhos=others,
        **shared_fields(case, judged, options),
    )


def _curves(sample: Sample, options: EfficientBookSpec) -> LendingCurves:
    deepest = (1 - options.levels[-1]) / 10
    edges, probabilities = histogram(sample, float(sample.quantile_beyond(deepest)))
    losses, exceedance = exceedance_curve(sample, deepest)
    return LendingCurves(
        edges=edges.tolist(),
        probabilities=probabilities.tolist(),
        losses=losses.tolist(),
        exceedance=exceedance.tolist(),
    )


def _at_other_rhos(
    case: Case, data: HistoryData, chosen: Mask, progress: Progress
) -> list[GainAtRho]:
    model, rhos, found = case.model, {0.0}, []
    if model.converged:
        interval = model.diagnostics.rho_interval
        rhos.add(-_FARTHEST_RHO if interval.lower is None else round(interval.lower, 3))
        rhos.add(_FARTHEST_RHO if interval.upper is None else round(interval.upper, 3))
    for done, rho in enumerate(sorted(rhos - {model.rho}), start=1):
        held = fit(model.spec.model_copy(update={"rho": rho}), data)
        if held.converged:
            found.append(GainAtRho(rho=rho, gain=gain_of((Judge(held, case.applicants), chosen))))
        else:
            message = f"The fit with ρ held at {rho:g} did not converge, so its gain is left out."
            case.warnings.append(Caution(code="held_rho_not_converged", message=message))
        progress(done / len(rhos))
    return found
