"""What has changed since the last exercise."""

import math

from tailwatch.analysis.exercise.ranking import Standing, standings
from tailwatch.analysis.exercise.results import ExerciseResult
from tailwatch.analysis.results import Figure, LossFigures
from tailwatch.models.timeseries.variables import quoted
from tailwatch.reports.exercise.standings import Row, level_of, loss_cells, table_of, unit_of
from tailwatch.reports.exercise.view import ExerciseView
from tailwatch.reports.sections import Section

SYSTEM = "All banks"


def change_sections(
    view: ExerciseView, warnings: list[str], bank: str | None = None
) -> list[Section]:
    if view.previous is None:
        return []
    now, (name, before) = view.result, view.previous
    if reason := _incomparable(now, before):
        warnings.append(f'No change since "{name}" is shown, because {reason}.')
        return []
    level, earlier, later = level_of(now), standings(before), standings(now)
    systems = {each.scenario: each.system for each in before.scenarios}
    rows = [
        _row(SYSTEM, each.scenario, each.system, systems[each.scenario], level)
        for each in now.scenarios
        if each.scenario in systems and bank is None
    ]
    rows += [
        _row(new.bank, new.scenario, new.outcome.loss, old.outcome.loss, level) | _ratios(new, old)
        for own in later.values()
        for new in own
        for old in earlier.get(new.bank, ())
        if old.scenario == new.scenario and bank in (None, new.bank)
    ]
    note = f"{unit_of(now)}, and percentage points. Scenarios and banks are paired by name."
    if now.model != before.model:
        note += " The model has changed too."
    for words, own, other in ("New", later, earlier), ("No longer included", earlier, later):
        if apart := [each for each in own if each not in other and bank is None]:
            note += f" {words}: {quoted(apart)}."
    return [Section(title=f"Change since {name}", note=note, table=table_of(rows))] if rows else []


def _incomparable(now: ExerciseResult, before: ExerciseResult) -> str | None:
    if now.amount_label != before.amount_label:
        return "its amounts have another currency or unit"
    if level_of(now) != level_of(before):
        return f"its VaR is at {level_of(before)}"
    if len(now.periods) * now.frequency.months != len(before.periods) * before.frequency.months:
        return "its horizon has another length"
    if {each.scenario for each in now.scenarios}.isdisjoint(e.scenario for e in before.scenarios):
        return "none of its scenarios has the name of one here"
    return None


def _row(bank: str, scenario: str, new: LossFigures, old: LossFigures, level: str) -> Row:
    row: Row = {
        ("Bank", "text"): bank,
        ("Scenario", "text"): scenario,
        ("Exposure", "difference"): Figure(value=new.exposure - old.exposure, se=0),
    }
    earlier = loss_cells(old, level)
    for key, own in loss_cells(new, level).items():
        if isinstance(own, Figure) and isinstance(other := earlier[key], Figure):
            row[key[0], "difference"] = _minus(own, other)
    return row


def _ratios(new: Standing, old: Standing) -> Row:
    own, other = new.outcome.capital, old.outcome.capital
    if not (
        own and other and new.balance and old.balance and new.balance.basis == old.balance.basis
    ):
        return {}
    start = 100 * (new.balance.opening_ratio - old.balance.opening_ratio)
    return {
        ("Ratio at the start", "difference"): Figure(value=start, se=0),
        ("Tail low", "difference"): _minus(own.lowest_tail_ratio, other.lowest_tail_ratio, 100),
    }


def _minus(own: Figure, other: Figure, factor: float = 1.0) -> Figure:
    """The runs are taken as independent, which overstates the error if they share a seed."""
    return Figure(
        value=factor * (own.value - other.value), se=factor * math.hypot(own.se, other.se)
    )
