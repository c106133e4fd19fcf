"""One of a policy rule's simulated paths as a scenario, for a model of the economy to run."""

from dataclasses import replace
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from tailwatch.errors import InputError, Problem
from tailwatch.models.policy_rate import PolicyRateModel, PolicyRatePaths, PolicyRatePathsSpec
from tailwatch.models.policy_rate.simulation import draw_paths
from tailwatch.models.policy_rate.timing import following
from tailwatch.models.var.dynamics import Mode
from tailwatch.models.var.system import VarSystem
from tailwatch.scenarios.draft import ScenarioModel, var_of, with_var
from tailwatch.scenarios.resolution import resolve
from tailwatch.scenarios.spec import GivenPath, Scenario
from tailwatch.scenarios.timing import common_start
from tailwatch.series import Frequency, Series, format_period, parse_period, scale_of
from tailwatch.series.periods import first_days, periods_holding
from tailwatch.series.steps.base import Context, Target
from tailwatch.series.steps.down import FrequencyDown
from tailwatch.series.steps.up import FrequencyUp
from tailwatch.spec import Name

LONGEST_DESCRIPTION = 5000


class PolicyRateScenarioSpec(PolicyRatePathsSpec):
    name: Name | None = None
    """Left empty, it is named after the rate and the path."""
    path: Literal["mean", "median", "percentile"] = "mean"
    percentile: float | None = Field(default=None, ge=1, le=99)
    """In per cent. It is taken period by period."""
    series: Name | None = None
    """The series that the path continues, or the other model's variable that is made from it.
    Left empty, the rule's own."""
    frequency: Target | None = None
    """Of the path. Left empty, what the other model needs, or else the rule's, at most monthly."""
    method: Literal["mean", "last"] = "mean"
    """How the rate in a longer period follows from those within it."""
    join: Literal["levels", "moves"] | None = None
    """Levels: the rule's own rates and dates. Moves: its changes, added to the latest value of the
    other model's series, from where that model starts. Left empty, levels for the rule's own
    series and moves for another."""
    mode: Mode = "imposed"

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.path == "percentile") != (self.percentile is not None):
            raise ValueError('a percentile goes with the path "percentile", which needs one')
        return self


def rate_scenario(
    rule: PolicyRateModel, options: PolicyRateScenarioSpec, target: ScenarioModel | None = None
) -> tuple[Scenario, PolicyRatePaths]:
    """With `target`, the path takes the name and frequency that this model needs."""
    paths, rates = draw_paths(rule, options)
    if options.path == "mean":
        which, values = "mean", rates.mean(axis=1)
    else:
        level = options.percentile or 50
        which = f"percentile {level:g}" if options.percentile else "median"
        values = np.quantile(rates, level / 100, axis=1, method="inverted_cdf")
    past, rate = rule.rate.to_series(), rule.spec.rate
    ahead = replace(past, ordinals=following(past, len(values)), values=values, flags={})
    is_plain = all(step.kind == "frequency-down" for step in rate.steps)
    own = rate.source_name if is_plain else rate.name
    said = [
        f'The {which} of {options.draws:,} simulated paths of "{rate.name}", period by period, '
        f"from {paths.periods[0]} to {paths.periods[-1]} (seed {options.seed})."
    ]
    if target is None:
        if options.join == "moves":
            raise InputError("To add the moves to another model's series, say which model.")
        usual = Frequency.MONTHLY if past.frequency.is_dated else past.frequency
        frequency = Frequency(options.frequency or usual)
        name, column = options.series or own, _levels(past, ahead, frequency, frequency, options)
    else:
        target = with_var(target)
        var = var_of(target)
        history = _continued_series(var, options, own)
        name, scales = history.name, {scale_of(history.unit), scale_of(past.unit)} - {None}
        if len(scales) > 1:
            raise InputError(f'"{name}" is in "{history.unit}", but the rule is in "{past.unit}".')
        if (options.join or ("levels" if name == own else "moves")) == "levels":
            column = _levels(past, ahead, history.frequency, var.frequency, options)
            said.append(f'Its levels continue "{name}".')
        else:
            start = parse_period(var.frequency, common_start(target, []))
            moves = replace(ahead, values=values - past.values[-1])
            column, how = _moves(history, moves, start * var.frequency.months, paths.floor, options)
            said.append(how)
    said += [*paths.notices, *(f"Warning: {each.message}" for each in paths.warnings)]
    column = replace(column, title=None, labels={}, source="Simulated from a policy rule")
    scenario = Scenario(
        name=options.name or f"{rate.name[:150]}, {which} of the rule's paths",
        description=" ".join(said)[:LONGEST_DESCRIPTION],
        mode=options.mode,
        path=GivenPath.of({name: column}, overlap="keep-history" if target else None),
    )
    if target is not None:
        _try_out(target, scenario, column)
    return scenario, paths


def _continued_series(var: VarSystem, options: PolicyRateScenarioSpec, own: str) -> Series:
    """The other model's history, at the frequency at which a path joins it."""
    variables = {each.source_name: each for each in var.spec.all_variables}
    named = {each.name: each for each in var.spec.all_variables} | variables
    if (name := options.series or own) not in named:
        cause = f'The other model has no series "{name}" to continue.'
        raise InputError(Problem(cause=cause, option="series", choices=tuple(variables)))
    variable = named[name]
    history = replace(var.sources[variable.source_name].to_series(), name=variable.source_name)
    if history.frequency.is_dated:
        if not isinstance(step := variable.steps[0], FrequencyDown):
            raise InputError(f'No path can continue "{name}": its first step must be to months.')
        history = step.apply(history, Context({}))
    if options.frequency not in (None, history.frequency):
        raise InputError(f'"{name}" needs a {history.frequency} path; leave the frequency empty.')
    return history.trimmed()


def _at_frequency(series: Series, to: Frequency, method: Literal["mean", "last"]) -> Series:
    """Longer periods that the path does not see out are dropped."""
    if series.frequency.is_finer_than(to):
        down = FrequencyDown.model_validate({"to": to.value, "method": method})
        series = down.apply(series, Context({}))
    elif series.frequency != to:
        up = FrequencyUp.model_validate({"to": to.value, "method": "repeat"})
        series = up.apply(series, Context({}))
    return series.trimmed()


def _levels(
    past: Series, ahead: Series, to: Frequency, outer: Frequency, options: PolicyRateScenarioSpec
) -> Series:
    """From the start of the `outer` period that the path begins in, which known rates fill up."""
    ordinals, values = (
        np.append(past.ordinals, ahead.ordinals),
        np.append(past.values, ahead.values),
    )
    whole = _at_frequency(replace(ahead, ordinals=ordinals, values=values), to, options.method)
    first = periods_holding(outer, first_days(ahead.frequency, ahead.ordinals[:1]))[0]
    return _filled(whole.between(format_period(to, first * outer.months // to.months)))


def _moves(
    history: Series, moves: Series, start_month: int, floor: float, options: PolicyRateScenarioSpec
) -> tuple[Series, str]:
    to, latest = history.frequency, history.values[-1]
    first = max(int(history.ordinals[-1]) + 1, start_month // to.months)
    if moves.frequency.is_dated:
        day = first_days(to, np.array([first]))[0]
        ordinals = moves.ordinals - moves.ordinals[0] + day + 6
    else:
        ordinals = first * to.months // moves.frequency.months + np.arange(len(moves))
    values = np.maximum(latest + moves.values, min(floor, latest))
    moved = _at_frequency(replace(moves, ordinals=ordinals, values=values), to, options.method)
    # A longer period of the rule's may have begun within the history, and then begins anew.
    periods = np.append(history.ordinals, first + np.arange(len(_filled(moved))))
    whole = replace(
        history,
        ordinals=periods,
        values=np.append(history.values, moved.values),
        flags={},
        file_span=None,
    )
    how = (
        f'From {format_period(to, first)} its moves are added to the latest "{history.name}", '
        f"{latest:.4g}."
    )
    return whole.between(format_period(to, start_month // to.months)), how


def _filled(path: Series) -> Series:
    if not path.observations:
        raise InputError(f"The path covers no whole {path.frequency.noun}. Lengthen the horizon.")
    return path


def _try_out(target: ScenarioModel, scenario: Scenario, column: Series) -> None:
    """So that a scenario which the model cannot run is never saved."""
    var, start = var_of(target), common_start(target, [])
    first_month = parse_period(var.frequency, start) * var.frequency.months
    if (column.ordinals[-1] + 1) * column.frequency.months <= first_month:
        cause = (
            f"The path ends in {column.periods[-1]}, and the other model starts in {start}. Add "
            "the path's moves to that model's latest value instead."
        )
        raise InputError(Problem(cause=cause, option="join", choices=("moves",)))
    resolve(target, scenario)
