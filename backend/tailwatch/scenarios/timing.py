"""When a scenario starts."""

from collections.abc import Sequence

from tailwatch.errors import InputError, Problem
from tailwatch.models.hazard.economy import HazardEconomy
from tailwatch.models.timeseries.variables import common_frequency
from tailwatch.models.var.dynamics import first_unknown
from tailwatch.models.var.system import VarSystem
from tailwatch.scenarios.draft import ScenarioModel, var_of, with_var
from tailwatch.scenarios.matching import match_columns
from tailwatch.scenarios.spec import GivenPath, Scenario
from tailwatch.series import Series, format_period
from tailwatch.series.periods import first_days, periods_holding


def common_start(model: ScenarioModel, scenarios: Sequence[Scenario]) -> str:
    """Where the scenarios' dated paths begin, or else the period after the history."""
    model = with_var(model)
    macro = var_of(model)
    following = model.following if isinstance(model, HazardEconomy) else first_unknown(macro)
    paths = [each.path for each in scenarios if each.path and each.path.dates == "keep"]
    starts = sorted({_start_of(macro, path) for path in paths}) or [following]
    periods = tuple(format_period(macro.frequency, each) for each in starts)
    if len(periods) > 1:
        cause = (
            f"The scenarios' paths begin at different dates ({', '.join(periods)}), and a "
            "comparison needs one. Choose the start, or shift the paths' dates."
        )
        raise InputError(Problem(cause=cause, code="start", option="start", choices=periods))
    return periods[0]


def used_columns(model: VarSystem, path: GivenPath) -> dict[str, Series]:
    matches = match_columns(model, path).values()
    names = {name for each in matches for name in (*each.sources.values(), each.direct)}
    columns = {each.name: each.to_series().trimmed() for each in path.series if each.name in names}
    for name, series in columns.items():
        if not len(series):
            raise InputError(f'The path\'s "{name}" has no values.')
        common_frequency([series])
    return columns


def first_period(model: VarSystem, columns: dict[str, Series]) -> int:
    """The model's period in which the path begins."""
    days = (first_days(each.frequency, each.ordinals[:1]) for each in columns.values())
    return min(int(periods_holding(model.frequency, day)[0]) for day in days)


def _start_of(model: VarSystem, path: GivenPath) -> int:
    first, following = first_period(model, used_columns(model, path)), first_unknown(model)
    if first >= following or path.overlap == "replace-history":
        return first
    if path.overlap == "keep-history":
        return following
    cause = (
        f"The path begins in {format_period(model.frequency, first)}, but the model's history runs "
        f"to {format_period(model.frequency, following - 1)}. Say which holds where they overlap, "
        "or shift the path's dates."
    )
    choices = ("keep-history", "replace-history")
    raise InputError(Problem(cause=cause, code="overlap", option="path.overlap", choices=choices))
