"""Search each sector's lags and regressors, under expected signs, by out-of-sample error."""

from collections.abc import Callable, Iterator, Mapping
from itertools import combinations, product
from math import comb
from typing import Literal, TypeAlias

import numpy as np
from pydantic import Field

from tailwatch.errors import InputError
from tailwatch.models.sector_macro.cautions import has_sign
from tailwatch.models.sector_macro.equation import design_of, persistence_of
from tailwatch.models.sector_macro.rates import Rates, over_horizon, read_rates
from tailwatch.models.sector_macro.rolling import rolling_forecasts
from tailwatch.models.sector_macro.spec import LagNumber, Regressor, Sector, SectorMacroSpec, Sign
from tailwatch.models.timeseries.regression import regress
from tailwatch.models.timeseries.results import Caution
from tailwatch.models.timeseries.variables import build_all, common_frequency, quoted
from tailwatch.record import Record
from tailwatch.series import Series
from tailwatch.series.periods import format_periods
from tailwatch.spec import Spec, suggest

MOST_EQUATIONS, LEAST_ORIGINS, FEW_HORIZONS = 100_000, 4, 3

Terms: TypeAlias = tuple[tuple[str, int], ...]


class SearchSpec(Spec):
    variables: tuple[str, ...] | None = Field(default=None, min_length=1)
    """The macro variables to choose from. Left empty, all of them."""
    signs: dict[str, Sign] = Field(default_factory=dict)
    """By variable. A sign on one of the model's regressors goes before these."""
    lags: tuple[LagNumber, ...] = Field(default=(0, 1, 2), min_length=1)
    """A chosen variable enters at one of these."""
    own_lags: tuple[LagNumber, ...] = Field(default=(1, 2), min_length=1)
    most_regressors: int = Field(default=2, ge=1, le=6)
    horizon: int = Field(default=9, ge=1, le=40)
    """How far each trial runs forward on the actual economy."""
    least_training: int = Field(default=24, ge=10)
    """The periods that the earliest trial is fitted on."""
    keep: int = Field(default=5, ge=1, le=50)
    """How many equations to report for each sector."""


class Candidate(Record):
    sector: Sector
    """Ready to stand among a spec's rates."""
    error: float
    """The mean absolute error of the total over the horizon: 0.01 is one point."""
    coefficients: dict[str, float]
    """By term, fitted on the whole sample."""


class SectorSearch(Record):
    candidates: list[Candidate]
    """Best first."""
    no_change_error: float
    tried: int
    wrong_sign: int
    unstable: int
    not_estimable: int
    origins: tuple[str, ...]
    """The last period fitted in each trial. They are the same for every candidate."""


class SearchResult(Record):
    format_version: Literal[1] = 1
    spec: SearchSpec
    best: SectorMacroSpec
    """The model's spec with each sector's best equation."""
    sectors: dict[str, SectorSearch]
    notices: tuple[str, ...]
    warnings: tuple[Caution, ...]


def search(
    spec: SectorMacroSpec,
    series: Mapping[str, Series],
    options: SearchSpec | None = None,
    *,
    progress: Callable[[float], None] | None = None,
) -> SearchResult:
    """No rate after the spec's `last` is looked at, so later ones can test the choice."""
    options, notices = options or SearchSpec(), list[str]()
    macro = build_all(spec.macro, series, "macro", notices)
    macro |= build_all(spec.exogenous, series, "exogenous", notices)
    for name in (*(options.variables or ()), *options.signs):
        if name not in macro:
            raise InputError(f'"{name}" is not a macro variable; {suggest(name, macro)}')
    macro = {name: macro[name] for name in options.variables or macro}
    rates = read_rates(spec, series, spec.last)
    common_frequency([*macro.values(), *(each.logit for each in rates.values())])
    sizes, lags = range(1, options.most_regressors + 1), len(set(options.lags))
    count = sum(comb(len(macro), size) * lags**size for size in sizes)
    if (count := count * len(set(options.own_lags)) * len(rates)) > MOST_EQUATIONS:
        raise InputError(
            f"The search has {count:,} equations, and the limit is {MOST_EQUATIONS:,}. Give it "
            "fewer variables, lags or regressors."
        )
    sectors, warnings, unsigned = {}, list[Caution](), set[str]()
    for done, sector in enumerate(spec.rates, start=1):
        signs = options.signs | {r.variable: r.sign for r in spec.regressors_of(sector) if r.sign}
        unsigned |= macro.keys() - signs.keys()
        found = _search_sector(spec, sector, rates[sector.name], macro, signs, options)
        sectors[sector.name] = found
        notices += rates[sector.name].notices
        warnings += [*rates[sector.name].warnings, *_cautions(sector.name, found, options)]
        if progress:
            progress(done / len(spec.rates))
    if unsigned:
        notices.append(f"Either sign was allowed for {quoted(sorted(unsigned))}.")
    notices.append(
        "The best of many equations looks better here than it will prove. Backtest it on periods "
        "that the search has not seen."
    )
    best = tuple(each.candidates[0].sector for each in sectors.values())
    return SearchResult(
        spec=options,
        best=spec.model_copy(update={"rates": best}),
        sectors=sectors,
        notices=tuple(notices),
        warnings=tuple(warnings),
    )


def _choices(variables: list[str], options: SearchSpec) -> Iterator[tuple[int, Terms]]:
    for size in range(1, options.most_regressors + 1):
        for own, names in product(sorted(set(options.own_lags)), combinations(variables, size)):
            for lags in product(sorted(set(options.lags)), repeat=size):
                yield own, tuple(zip(names, lags, strict=True))


def _search_sector(
    spec: SectorMacroSpec,
    sector: Sector,
    rates: Rates,
    macro: Mapping[str, Series],
    signs: Mapping[str, Sign],
    options: SearchSpec,
) -> SectorSearch:
    logit, name, horizon = rates.logit, sector.name, options.horizon
    terms = [(name, lag) for lag in range(1, max(options.own_lags) + 1)]
    terms += product(macro, sorted(set(options.lags)))
    outcome, design, common = design_of(spec, logit, macro, terms)
    covered = spec.covers(logit.frequency, logit.ordinals) & ~np.isnan(outcome)
    trained = np.cumsum(common)
    starts = [
        row
        for row in range(1, len(outcome) - horizon + 1)
        if trained[row - 1] >= options.least_training and common[row - 1 : row + horizon].all()
    ]
    if len(starts) < LEAST_ORIGINS:
        raise InputError(
            f'"{name}" has {common.sum()} periods with every variable, which gives {len(starts)} '
            f"trials, and a search needs {LEAST_ORIGINS}. Lower its horizon or least_training, or "
            "drop the variable with the shortest history."
        )
    windows = np.array(starts)[:, None] + np.arange(horizon)
    observed = rates.observed.at(logit.ordinals) / rates.basis.factor(logit.frequency)
    actual = over_horizon(observed[windows], rates.basis)
    unchanged = over_horizon(observed[windows[:, :1] - 1].repeat(horizon, axis=1), rates.basis)

    scored, refused = [], {"wrong_sign": 0, "unstable": 0, "not_estimable": 0}
    for own, chosen in _choices(list(macro), options):
        part = design[:, [*range(1 + own), *(1 + terms.index(each) for each in chosen)]]
        usable = covered & ~np.isnan(part).any(axis=1)
        try:
            estimates = regress(outcome[usable], part[usable], [""] * part.shape[1], name).estimates
        except InputError:
            refused["not_estimable"] += 1
            continue
        slopes = zip(estimates[1 + own :], chosen, strict=True)
        if not all(has_sign(slope, signs.get(variable)) for slope, (variable, _) in slopes):
            refused["wrong_sign"] += 1
        elif persistence_of(estimates[1 : 1 + own]) >= 1:
            refused["unstable"] += 1
        elif (forecasts := rolling_forecasts(outcome, part, usable, own, windows)) is None:
            refused["not_estimable"] += 1
        else:
            error = np.abs(over_horizon(forecasts, rates.basis) - actual).mean()
            scored.append((float(error), own, chosen, estimates))
    if not scored:
        raise InputError(
            f'No equation for "{name}" passes: {refused["wrong_sign"]} have a wrong sign, '
            f"{refused['unstable']} are unstable and {refused['not_estimable']} cannot be fitted. "
            "Check the signs, or offer other variables or lags."
        )
    candidates = []
    for error, own, chosen, estimates in sorted(scored, key=lambda each: each[0])[: options.keep]:
        regressors = tuple(Regressor(variable=v, lags=(at,), sign=signs.get(v)) for v, at in chosen)
        ready = sector.model_copy(update={"regressors": regressors, "own_lags": own})
        coefficients = dict(zip(spec.terms_of(ready), estimates.tolist(), strict=True))
        candidates.append(Candidate(sector=ready, error=error, coefficients=coefficients))
    return SectorSearch(
        candidates=candidates,
        no_change_error=np.abs(unchanged - actual).mean(),
        tried=len(scored) + sum(refused.values()),
        origins=format_periods(logit.frequency, logit.ordinals[windows[:, 0] - 1]),
        **refused,
    )


def _cautions(name: str, found: SectorSearch, options: SearchSpec) -> Iterator[Caution]:
    if found.candidates[0].error >= found.no_change_error:
        message = f'"{name}": no equation beats the forecast that the rate stays where it is.'
        yield Caution(code="no_better_than_no_change", message=message, subject=name)
    if len(found.origins) < FEW_HORIZONS * options.horizon:
        message = (
            f'"{name}": the ranking rests on {len(found.origins)} trials that overlap, and may '
            "owe much to chance."
        )
        yield Caution(code="few_trials", message=message, subject=name)
