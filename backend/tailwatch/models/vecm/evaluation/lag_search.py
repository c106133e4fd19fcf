"""Chooses the lagged differences by their error out of sample, on common origins."""

from collections.abc import Callable, Mapping
from functools import reduce
from itertools import combinations

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError, Problem
from tailwatch.models.timeseries.results import Caution
from tailwatch.models.var.dynamics import Mode
from tailwatch.models.vecm.evaluation.kinds import Kind, macro_variables, rate_of
from tailwatch.models.vecm.evaluation.options import ModelKind, VecmLagOptions
from tailwatch.models.vecm.evaluation.past import Past
from tailwatch.models.vecm.evaluation.refits import naive_forecasts, refit
from tailwatch.models.vecm.evaluation.rolling import Rolling, rmse
from tailwatch.models.vecm.spec import VecmSpec
from tailwatch.record import Record
from tailwatch.series import Frequency, Series
from tailwatch.series.periods import format_periods

_USUAL_LONGEST = {Frequency.MONTHLY: 6, Frequency.QUARTERLY: 4}


class VecmErrors(Record):
    error: float
    """The mean of the RMSEs."""
    rmse: list[float]
    """By horizon, from 1."""


class VecmLagCandidate(VecmErrors):
    lags: tuple[int, ...]


class VecmLagSearch(Record):
    spec: VecmSpec
    best: VecmSpec
    """The spec with the winner's lags."""
    frequency: Frequency
    judged_by: ModelKind
    reading: Mode
    unit: str | None
    origins: tuple[str, ...]
    candidates: list[VecmLagCandidate]
    """The best first. The spec's own lags are among them."""
    naive: dict[Kind, VecmErrors]
    notices: tuple[str, ...]
    warnings: tuple[Caution, ...]


def search_lags(
    spec: VecmSpec,
    series: Mapping[str, Series],
    options: VecmLagOptions,
    progress: Callable[[float], None] | None = None,
) -> VecmLagSearch:
    past = Past(spec, series)
    rolling = Rolling(past, options)
    rate = _rate(spec, options, rolling.notices)
    specs = [spec.model_copy(update={"lags": lags}) for lags in _to_try(past, options)]
    wanted, found = rolling.origins(specs), {}
    for done, each in enumerate(specs):
        refits = refit(each, past, wanted)
        given = rolling.given(options.judged_by, rate, refits.origins)
        found[each.lags] = refits.origins, rolling.forecasts(refits, given)
        if progress:
            progress((done + 1) / len(specs))
    origins = reduce(np.intersect1d, (own for own, _ in found.values()))
    outcomes = rolling.outcomes(origins)
    candidates = [
        VecmLagCandidate(lags=lags, **dict(_errors(forecasts[np.isin(own, origins)], outcomes)))
        for lags, (own, forecasts) in found.items()
    ]
    candidates.sort(key=lambda each: (each.error, len(each.lags)))
    naive = {
        kind: _errors(rolling.scaled(each), outcomes)
        for kind, each in naive_forecasts(past, origins, rolling.horizon).items()
    }
    return VecmLagSearch(
        spec=spec,
        best=spec.model_copy(update={"lags": candidates[0].lags}),
        frequency=past.frequency,
        judged_by=options.judged_by,
        reading=options.reading,
        unit=rolling.unit,
        origins=format_periods(past.frequency, origins),
        candidates=candidates,
        naive=naive,
        notices=tuple(rolling.notices),
        warnings=(
            *_cautions(candidates, naive, options.judged_by),
            *rolling.cautions(outcomes, np.setdiff1d(wanted, origins)),
        ),
    )


def _rate(spec: VecmSpec, options: VecmLagOptions, notices: list[str]) -> str | None:
    needed = options.judged_by == "semi-endogenous"
    rate = rate_of(spec, options.rate, notices if needed else [])
    if needed and rate is None:
        names = tuple(each.name for each in macro_variables(spec))
        cause = "Say which variable is the interest rate that a semi-endogenous forecast is given."
        raise InputError(Problem(cause=cause, option="rate", choices=names))
    return rate


def _to_try(past: Past, options: VecmLagOptions) -> list[tuple[int, ...]]:
    every = tuple(range(1, (options.longest or _USUAL_LONGEST.get(past.frequency, 2)) + 1))
    sizes = range(len(every) + 1)
    if options.subsets:
        tried = [lags for size in sizes for lags in combinations(every, size)]
    else:
        tried = [every[:size] for size in sizes]
    return list(dict.fromkeys([*tried, past.spec.lags]))


def _errors(forecasts: Floats, outcomes: Floats) -> VecmErrors:
    errors = rmse(forecasts, outcomes)
    return VecmErrors(error=errors.mean(), rmse=errors.tolist())


def _cautions(
    candidates: list[VecmLagCandidate], naive: Mapping[Kind, VecmErrors], judged_by: ModelKind
) -> list[Caution]:
    found, best = [], candidates[0].error
    kind, rule = min(naive.items(), key=lambda pair: pair[1].error)
    if rule.error < best:
        name = "AR(1)" if kind == "ar1" else "random walk"
        message = (
            f"A naive forecast beats every set of lags: the {name} has an error of "
            f"{rule.error:.3g}, and the best set {best:.3g}."
        )
        found.append(Caution(code="naive_wins", message=message, subject=judged_by))
    if judged_by != "endogenous":
        message = f"The {judged_by} kind is given macro outcomes, so it is not a true forecast."
        found.append(Caution(code="given_outcomes", message=message))
    message = (
        f"The winner is the best of {len(candidates)} on the very forecasts that score it, so its "
        "error flatters it. Where errors are close, prefer fewer lags. For a fair figure, search "
        "up to an earlier last origin, and evaluate the winner from a whole horizon after it."
    )
    return [*found, Caution(code="selection", message=message)]
