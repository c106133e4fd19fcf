"""Which banks are at risk, and under what: for the system, and for one bank."""

from collections.abc import Sequence

from tailwatch.analysis.exercise.ranking import standings, worst
from tailwatch.analysis.exercise.results import ExerciseResult
from tailwatch.analysis.results import Figure, LossFigures
from tailwatch.charts import loss
from tailwatch.errors import InputError
from tailwatch.formatting import exact
from tailwatch.reports.exercise.capital import path_sections, side_by_side
from tailwatch.reports.exercise.change import change_sections
from tailwatch.reports.exercise.key_figures import bank_figures, system_figures
from tailwatch.reports.exercise.standings import (
    Row,
    chance_cells,
    level_of,
    loss_cells,
    span_of,
    standing_note,
    standing_row,
    table_of,
    unit_of,
)
from tailwatch.reports.exercise.view import ExerciseView
from tailwatch.reports.sections import Report, Section, table
from tailwatch.spec import suggest


def overview_report(view: ExerciseView) -> Report:
    result, ranked = view.result, standings(view.result)
    several, warnings = len(result.scenarios) > 1, _said(result, "warnings")
    gravest = [worst(own) for own in ranked.values()]
    differ = len({each.scenario for each in gravest}) > 1
    under = f"Under {gravest[0].scenario}, the worst scenario for every bank. "
    at_risk = Section(
        title="Banks at risk",
        note=("Each under its worst scenario. " if differ else under * several)
        + standing_note(result),
        table=table_of([standing_row(result, each, with_scenario=differ) for each in gravest]),
    )
    every = Section(
        title="Every bank under every scenario",
        note=standing_note(result),
        table=table_of([standing_row(result, each) for own in ranked.values() for each in own]),
    )
    sections = [
        at_risk,
        *side_by_side(view, ranked),
        *change_sections(view, warnings),
        *path_sections(view, ranked),
        _system(view),
        *_distributions(view, [each.system for each in result.scenarios], "The system's"),
        *[every] * several,
        _assumptions(result),
    ]
    return Report(
        warnings=warnings,
        notices=_said(result, "notices"),
        key_figures=system_figures(result, ranked),
        sections=sections,
    )


def bank_report(view: ExerciseView, bank: str) -> Report:
    result, ranked = view.result, standings(view.result)
    if bank not in ranked:
        raise InputError(f'the exercise has no bank "{bank}"; {suggest(bank, ranked)}')
    own, warnings = ranked[bank], _said(result, "warnings")
    rows = table_of(
        [standing_row(result, e, with_bank=False) for e in own], view.colours[: len(own)]
    )
    sections = [
        Section(title="Under each scenario", note=standing_note(result), table=rows),
        *path_sections(view, {bank: own}),
        *_distributions(view, [each.outcome.loss for each in own], "The bank's"),
        *change_sections(view, warnings, bank),
        _assumptions(result),
    ]
    return Report(warnings=warnings, key_figures=bank_figures(result, own), sections=sections)


def _said(result: ExerciseResult, kind: str) -> list[str]:
    own = (f"{e.scenario}: {said}" for e in result.scenarios for said in getattr(e, kind))
    return [*getattr(result, kind), *own]


def _system(view: ExerciseView) -> Section:
    result, level, rows = view.result, level_of(view.result), list[Row]()
    for each in result.scenarios:
        tail = each.system.highest
        rows.append(
            {
                ("Scenario", "text"): each.scenario,
                **loss_cells(each.system, level),
                (f"ES {level}", "estimate"): Figure(value=tail.es, se=tail.es_se),
                ("Mean banks in breach", "estimate"): each.expected_in_breach,
                **(chance_cells("Any breach", each.any_breach) if each.any_breach else {}),
            }
        )
    exposure = exact(result.scenarios[0].system.exposure)
    return Section(
        title="All banks together",
        note=f"{unit_of(result)}, {span_of(result)}. The exposure is {exposure}.",
        table=table_of(rows, view.colours[: len(rows)]),
    )


def _distributions(view: ExerciseView, losses: Sequence[LossFigures], whose: str) -> list[Section]:
    label = view.result.amount_label
    views = [
        loss.Overlaid(each.scenario, colour, loss.loss_view(own, percent=False, amount_label=label))
        for each, own, colour in zip(view.result.scenarios, losses, view.colours, strict=False)
    ]
    if len(views) == 1:
        body, tail = loss.histogram(views[0].view), loss.exceedance(views[0].view)
    else:
        body, tail = loss.density_overlay(views), loss.exceedance_overlay(views)
    return [
        Section(title=f"{whose} loss distribution", wide=False, chart=body),
        Section(title=f"{whose} tail", wide=False, chart=tail),
    ]


def _assumptions(result: ExerciseResult) -> Section:
    rows = ((each,) for each in result.assumptions)
    return Section(title="Balance-sheet assumptions", table=table({"Assumed": "text"}, rows))
