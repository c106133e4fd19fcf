"""Join a path's series to the history that it continues."""

from dataclasses import replace

import numpy as np

from tailwatch.errors import InputError, Problem
from tailwatch.models.timeseries.variables import Variable
from tailwatch.models.var.dynamics import macro_law
from tailwatch.scenarios.draft import Draft
from tailwatch.scenarios.spec import GivenPath
from tailwatch.series import Frequency, Series, format_period
from tailwatch.series.continuation import continue_with_averages, overtaken
from tailwatch.series.steps.base import Context
from tailwatch.series.steps.down import FrequencyDown
from tailwatch.series.units import contradict

JUMP_OVER_LARGEST_MOVE = 3


def _last_kept(draft: Draft, history: Series) -> int:
    """The last period of the history that has a value and lies wholly before the start."""
    before = (
        history.ordinals < draft.start * draft.model.frequency.months // history.frequency.months
    )
    kept = history.ordinals[before & ~np.isnan(history.values)]
    if not len(kept):
        raise InputError(f'"{history.name}" has no history before {draft.period(draft.start)}.')
    return int(kept[-1])


def splice(draft: Draft, history: Series, column: Series) -> Series:
    """The history up to the start, and the path after it."""
    _check_alike(history, column)
    last = _last_kept(draft, history)
    past, future = history.ordinals <= last, column.ordinals > last
    if column.name != history.name:
        draft.notices.append(f'The path\'s "{column.name}" continues "{history.name}".')
    ahead, moves = column.values[future], np.abs(np.diff(history.values[past]))
    if len(ahead) and not np.isnan(ahead[0]) and not np.isnan(moves).all():
        latest, steps = history.values[past][-1], column.ordinals[future][0] - last
        # A level that would vanish in one step is a change of unit, however wild its history.
        shrinks = np.nanmin(history.values[past]) > 0 and 0 < ahead[0] < latest / 20
        if shrinks or abs(ahead[0] - latest) > JUMP_OVER_LARGEST_MOVE * steps * np.nanmax(moves):
            draft.warn(
                "path_jump",
                f'"{history.name}" jumps from {latest:.6g} in '
                f"{format_period(history.frequency, last)} to {ahead[0]:.6g} where the path "
                "begins. Check that the two have the same unit and base year.",
                history.name,
            )
    ordinals = np.concatenate([history.ordinals[past], column.ordinals[future]])
    values = np.concatenate([history.values[past], ahead])
    return replace(history, ordinals=ordinals, values=values, flags={}, file_span=None)


def compound(draft: Draft, history: Series, growth: Series, expected: Series | None) -> Series:
    """Levels from annualised growth in per cent.

    After a gap they start from the `expected` level. Without one, the last level is held.
    """
    history = _averaged(history, growth.frequency)
    if growth.frequency != history.frequency:
        return growth  # Splicing refuses it.
    last = _last_kept(draft, history)
    ahead = growth.ordinals > last
    if (growth.values[ahead] <= -100).any():
        raise InputError(f'The path\'s "{growth.name}" falls by 100% or more, so it is not growth.')
    factors = (1 + growth.values[ahead] / 100) ** (1 / growth.frequency.per_year)
    draft.notices.append(
        f'The path\'s "{growth.name}" is read as annualised growth in per cent, and compounded.'
    )
    base, before = history.at(np.array([last])), growth.ordinals[ahead][:1] - 1
    if expected is not None and (before > last).any():
        expected = _averaged(expected, growth.frequency)
        if expected.frequency == growth.frequency and not np.isnan(expected.at(before)[0]):
            base = expected.at(before)
            draft.notices.append(
                f'"{history.name}" has no value in {format_period(growth.frequency, before[0])}, '
                f"so its growth starts from the model's own, {base[0]:.6g}."
            )
    levels = base * np.cumprod(factors)
    return Series(growth.name, growth.frequency, growth.ordinals[ahead], levels, unit=history.unit)


def expected_level(draft: Draft, variable: Variable) -> Series | None:
    """The source's history and baseline, if the variable is its level or the logarithm of that.

    The model fills a gap in such a variable. Growth from a held level would undo that in one fall.
    """
    logs = [each for each in variable.steps if each.kind == "log"]
    means = [s for s in variable.steps if isinstance(s, FrequencyDown) and s.method == "mean"]
    if len(logs) > 1 or len(logs) + len(means) < len(variable.steps):
        return None
    law, name = macro_law(draft.model, draft.start, draft.horizon), variable.name
    ordinals = np.arange(min(law.history[name].ordinals[0], draft.start), draft.end + 1)
    values = law.centre(name, ordinals)
    values = np.interp(ordinals, ordinals[~np.isnan(values)], values[~np.isnan(values)])
    levels = np.exp(np.minimum(values, 500)) if logs else values
    return Series(variable.source_name, draft.model.frequency, ordinals, levels)


def _averaged(series: Series, frequency: Frequency) -> Series:
    if not series.frequency.is_finer_than(frequency):
        return series
    step = FrequencyDown.model_validate({"to": frequency.value, "method": "mean"})
    return step.apply(series, Context({}))


def shared_out(draft: Draft, history: Series, column: Series, path: GivenPath) -> Series:
    """The column in the history's own periods, if those are shorter."""
    if history.frequency.is_dated or not history.frequency.is_finer_than(column.frequency):
        return column
    noun = column.frequency.noun
    if path.longer_periods is None:
        cause = (
            f'The path\'s "{column.name}" is {column.frequency}, but "{history.name}", which it '
            f"continues, is {history.frequency}. If each value is the {noun}'s average, say so. "
            "A sum or a closing value must be converted first."
        )
        option, choices = "path.longer_periods", ("averages",)
        raise InputError(
            Problem(cause=cause, code="longer_periods", option=option, choices=choices)
        )
    draft.notices.append(
        f'The path\'s "{column.name}" was made {history.frequency}: the smoothest path from the '
        f"history that keeps each {noun}'s average."
    )
    last = _last_kept(draft, history)
    if stale := overtaken(history, last, column):
        draft.warn("path_overtaken", stale, history.name)
    return continue_with_averages(history, last, column, skip_begun=bool(stale))


def _check_alike(history: Series, column: Series) -> None:
    if column.frequency != history.frequency:
        raise InputError(
            f'The path\'s "{column.name}" is {column.frequency}, but "{history.name}", which it '
            f"continues, is {history.frequency}. Change the path's frequency first."
        )
    if contradict(history.unit, column.unit):
        raise InputError(
            f'The path\'s "{column.name}" is in "{column.unit}", but "{history.name}", which '
            f'it continues, is in "{history.unit}". Convert the path first.'
        )


def bridge(spliced: Series, history: Series, draft: Draft, path: GivenPath) -> Series:
    """With the periods between the history's end and the path's first value filled in."""
    left = _last_kept(draft, history) - int(spliced.ordinals[0])
    later = np.flatnonzero(~np.isnan(spliced.values[left + 1 :]))
    if not len(later):
        return spliced
    values, right = spliced.values.copy(), left + 1 + int(later[0])
    target = values[right if path.gap == "interpolate" else left]
    values[left:right] = np.linspace(values[left], target, right - left, endpoint=False)
    return replace(spliced, values=values)
