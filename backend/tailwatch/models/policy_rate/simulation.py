"""Paths of the rate, decision by decision."""

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator, Field

from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError
from tailwatch.models.policy_rate import timing
from tailwatch.models.policy_rate.decisions import (
    CUT,
    DECIMALS,
    HOLD,
    RISE,
    cells_of,
    naming_periods,
    outcomes_of,
    own_past,
    rows_of,
)
from tailwatch.models.policy_rate.likelihood import probabilities
from tailwatch.models.policy_rate.model import PolicyRateModel
from tailwatch.models.policy_rate.outlook import Assumption, continued
from tailwatch.models.policy_rate.spec import LAST_CHANGE, LAST_RATE, SINCE_CUT, SINCE_RISE
from tailwatch.models.timeseries.results import FAN_LEVELS, Caution, Fan, Quantile
from tailwatch.record import Record
from tailwatch.series import Frequency
from tailwatch.series.periods import Ordinals, format_periods
from tailwatch.spec import Spec, suggest

USUAL_YEARS, MOST_DECISIONS = 3, 260


def _listed(values: Any) -> Any:
    """The command line gives "1;2.5" or one number. A comma could be a decimal mark."""
    return values.split(";") if isinstance(values, str) else values


_Path = Annotated[tuple[float, ...], BeforeValidator(_listed), Field(min_length=1, max_length=2000)]


class PolicyRatePathsSpec(Spec):
    horizon: int | None = Field(default=None, ge=1, le=MOST_DECISIONS)
    """Decisions to simulate. Left empty, three years."""
    regressors: Assumption = "fade"
    """After its last published value, each fades to its mean at the pace of its own
    autocorrelation, holds that value, or stands at its mean."""
    paths: dict[str, _Path] = Field(default_factory=dict)
    """By regressor, values for its own periods after the last published. The last is held."""
    floor: float | None = None
    """No cut goes below it. Left empty, zero, or the lowest rate seen if that is lower."""
    draws: int = Field(default=5000, ge=100, le=20_000)
    seed: int = Field(default=1, ge=0, lt=2**63)


class PolicyRatePaths(Record):
    format_version: Literal[1] = 1
    frequency: Frequency
    periods: tuple[str, ...]
    fan: Fan
    """Of the rate at the end of each period."""
    mean_se: list[float]
    """The error that the simulation leaves in the mean."""
    cut: list[float]
    hold: list[float]
    rise: list[float]
    floor: float
    regressors: dict[str, list[float]]
    """By name in the formula, what each decision had to go on."""
    overdue: tuple[str, ...]
    """The regressors that end too early for the first decision, which rests on assumed values."""
    notices: tuple[str, ...]
    """What was assumed."""
    warnings: tuple[Caution, ...]


def simulate_paths(model: PolicyRateModel, options: PolicyRatePathsSpec) -> PolicyRatePaths:
    return draw_paths(model, options)[0]


def draw_paths(
    model: PolicyRateModel, options: PolicyRatePathsSpec
) -> tuple[PolicyRatePaths, Floats]:
    """The summary, and the rates as (periods, draws)."""
    rate, frequency = model.rate.to_series(), model.frequency
    per_year = 52 if frequency.is_dated else frequency.per_year
    ahead = timing.following(rate, options.horizon or USUAL_YEARS * per_year)
    floor = min(0.0, np.nanmin(rate.values)) if options.floor is None else options.floor
    if floor > rate.values[-1]:
        raise InputError(f"The floor, {floor:g}, is above the last rate, {rate.values[-1]:g}.")
    known, notices = _regressors(model, options, ahead)
    rates, chances = _walk(model, options, ahead, known, floor)
    notices += [
        "A move's size is drawn from those seen in its cell; an empty cell's is its middle, or "
        f"half a cell beyond its edge. No cut goes below {floor:g}.",
        "The regressors follow one path and do not respond to the rate, and the coefficients are "
        "taken as known, so the true range is wider than the fan.",
    ]
    levels = np.quantile(rates, FAN_LEVELS, axis=1, method="inverted_cdf").tolist()
    quantiles = [Quantile(level=a, values=b) for a, b in zip(FAN_LEVELS, levels, strict=True)]
    cut, hold, rise = chances.T.tolist()
    paths = PolicyRatePaths(
        frequency=frequency,
        periods=format_periods(frequency, ahead),
        fan=Fan(mean=rates.mean(axis=1).tolist(), quantiles=quantiles),
        mean_se=(rates.std(axis=1) / np.sqrt(options.draws)).tolist(),
        cut=cut,
        hold=hold,
        rise=rise,
        floor=floor,
        regressors={name: values.tolist() for name, values in known.items()},
        overdue=_overdue(model, ahead),
        notices=tuple(notices),
        warnings=(*_cautions(model, known), *model.warnings),
    )
    return paths, rates


def _regressors(
    model: PolicyRateModel, options: PolicyRatePathsSpec, ahead: Ordinals
) -> tuple[dict[str, Floats], list[str]]:
    for name in options.paths.keys() - model.regressors.keys():
        hint = suggest(name, model.regressors) if model.regressors else "it has none"
        raise InputError(f'paths: the rule has no regressor "{name}"; {hint}')
    until, known, notices = timing.last_days(model.frequency, ahead)[-1], {}, []
    for each in model.spec.regressors:
        given = options.paths.get(each.name)
        series, said = continued(model.regressors[each.name], until, options.regressors, given)
        notices.append(said)
        for column, (name, lag) in model.spec.terms.items():
            if name == each.name:
                known[column] = timing.as_known(each, series, lag, model.frequency, ahead)
    return known, notices


def _overdue(model: PolicyRateModel, ahead: Ordinals) -> tuple[str, ...]:
    declared, found = {each.name: each for each in model.spec.regressors}, []
    for name, lag in model.spec.terms.values():
        series = model.regressors[name].recent.to_series()
        if np.isnan(timing.as_known(declared[name], series, lag, model.frequency, ahead[:1])[0]):
            found.append(name)
    return tuple(dict.fromkeys(found))


def _walk(
    model: PolicyRateModel,
    options: PolicyRatePathsSpec,
    ahead: Ordinals,
    known: dict[str, Floats],
    floor: float,
) -> tuple[Floats, Floats]:
    spec, draws, rng = model.spec, options.draws, np.random.default_rng(options.seed)
    sizes = _sizes(model)
    counts, pool = np.array([len(each) for each in sizes]), np.concatenate(sizes)
    starts = np.cumsum(counts) - counts
    past = own_past(spec, model.rate.to_series().values)
    state = {name: np.full(draws, values[-1]) for name, values in past.items()}
    rates, chances = np.empty((len(ahead), draws)), np.empty((len(ahead), 3))
    for at, ordinal in enumerate(ahead):
        columns = state | {name: np.full(draws, values[at]) for name, values in known.items()}
        with naming_periods(model.frequency):
            matrix = model.design.matrix(rows_of(columns, np.full(draws, ordinal)))
        last = state[LAST_RATE]
        wanted = matrix @ model.beta - last * (spec.form == "level")
        each = probabilities(spec, wanted, model.sigma)
        blocked = each[:, CUT] * (last <= floor)
        each[:, CUT] -= blocked
        each[:, HOLD] += blocked
        chances[at] = each.mean(axis=0)
        cells = cells_of(spec, wanted + model.sigma * rng.standard_normal(draws))
        moves = pool[starts[cells] + (rng.random(draws) * counts[cells]).astype(np.int64)]
        rates[at] = np.maximum(np.round(last + moves, DECIMALS), floor)
        change = np.round(rates[at] - last, DECIMALS)
        outcomes = outcomes_of(spec, change)
        state = {
            LAST_RATE: rates[at],
            LAST_CHANGE: change,
            SINCE_RISE: np.where(outcomes == RISE, 1, state[SINCE_RISE] + 1),
            SINCE_CUT: np.where(outcomes == CUT, 1, state[SINCE_CUT] + 1),
        }
    return rates, chances


def _sizes(model: PolicyRateModel) -> list[Floats]:
    """By cell, the moves to draw from."""
    edges = np.array(model.spec.edges)
    widths = np.diff(edges) if len(edges) > 1 else 2 * np.abs(edges)
    closed = np.array([edges[0] - widths[0], *edges, edges[-1] + widths[-1]])
    middles = (closed[1:] + closed[:-1]) / 2
    middles[model.spec.hold_cell] = 0
    seen = model.moves_by_cell()
    return [each if len(each) else middles[[cell]] for cell, each in enumerate(seen)]


def _cautions(model: PolicyRateModel, known: dict[str, Floats]) -> list[Caution]:
    found = []
    for each in model.spec.regressors:
        if model.spec.rate.source_name in each.needs():
            message = (
                f'"{each.name}" is made from the rate, but does not follow its simulated moves. '
                f"Only {LAST_RATE}, {LAST_CHANGE}, {SINCE_RISE} and {SINCE_CUT} do."
            )
            found.append(Caution(code="rate_in_regressor", message=message, subject=each.name))
    for name, values in known.items():
        seen = factor.seen if (factor := model.design.factors.get(name)) else None
        if seen and (values.min() < seen.lowest or values.max() > seen.highest):
            message = (
                f'"{name}" leaves the range that the rule was fitted on, {seen.lowest:.4g} to '
                f"{seen.highest:.4g}."
            )
            found.append(Caution(code="outside_fitted_range", message=message, subject=name))
    return found
