"""Which banks are at risk, and under what: for the system, and for one bank."""

from collections.abc import Sequence
from itertools import islice

from tailwatch.analysis.exercise.ranking import Standing, standings, worst
from tailwatch.analysis.exercise.results import ExerciseResult
from tailwatch.analysis.results import Figure, LossFigures
from tailwatch.charts import loss
from tailwatch.charts.capital import breach_counts, ratio_paths
from tailwatch.charts.panels import heat_map
from tailwatch.errors import InputError
from tailwatch.formatting import exact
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
from tailwatch.reports.sections import Report, Section, scaled, table
from tailwatch.spec import suggest

BANKS_IN_HEAT_MAP, BANKS_WITH_PATHS = 15, 6
Ranked = dict[str, list[Standing]]


def overview_report(view: ExerciseView) -> Report:
    result, ranked = view.result, standings(view.result)
    several, warnings = len(result.scenarios) > 1, _said(result, "warnings")
    at_risk = Section(
        title="Banks at risk",
        note="Each under its worst scenario. " * several + standing_note(result),
        table=table_of([standing_row(result, worst(own)) for own in ranked.values()]),
    )
    every = Section(
        title="Every bank under every scenario",
        note=standing_note(result),
        table=table_of([standing_row(result, each) for own in ranked.values() for each in own]),
    )
    sections = [
        at_risk,
        _heat(result, ranked),
        *_breaches(view),
        *_paths(view, ranked),
        _system(view),
        *_distributions(view, [each.system for each in result.scenarios], "The system's"),
        *change_sections(view, warnings),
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
        *_paths(view, {bank: own}),
        *_distributions(view, [each.outcome.loss for each in own], "The bank's"),
        *change_sections(view, warnings, bank),
        _assumptions(result),
    ]
    return Report(warnings=warnings, key_figures=bank_figures(result, own), sections=sections)


def _said(result: ExerciseResult, kind: str) -> list[str]:
    own = (f"{e.scenario}: {said}" for e in result.scenarios for said in getattr(e, kind))
    return [*getattr(result, kind), *own]


def _heat(result: ExerciseResult, ranked: Ranked) -> Section:
    names, level = [each.scenario for each in result.scenarios], level_of(result)
    title, note = (
        "Room above the hurdle that is lost",
        f"Per cent, at {level}. Over 100 is a breach.",
    )
    values = {
        bank: [100 * (each.room_used or 0.0) for each in own]
        for bank, own in ranked.items()
        if own[0].room_used is not None
    }
    if not values:
        title, note = f"VaR {level} by bank", "Per cent of exposure."
        values = {
            bank: [e.outcome.loss.highest.var * e.outcome.loss.scale(percent=True) for e in own]
            for bank, own in ranked.items()
        }
    shown = dict(islice(values.items(), BANKS_IN_HEAT_MAP))
    if len(shown) < len(ranked):
        note += f" The chart has {len(shown)} of the {len(ranked)} banks, those most at risk."
    return Section(
        title=title,
        note=note,
        wide=len(names) > 4 or not result.balances,
        chart=heat_map(list(shown), names, list(shown.values())),
        table=table(
            [("Bank", "text"), *((name, "amount") for name in names)],
            ((bank, *row) for bank, row in values.items()),
        ),
    )


def _breaches(view: ExerciseView) -> list[Section]:
    scenarios = view.result.scenarios
    if not view.result.balances:
        return []
    counts = enumerate(zip(*(each.banks_in_breach for each in scenarios), strict=True))
    return [
        Section(
            title="How many banks breach together",
            note="The figures are the probabilities of exactly so many, in per cent.",
            wide=len(scenarios) > 4,
            chart=breach_counts(scenarios, view.colours),
            table=table(
                [
                    ("Banks in breach", "count"),
                    *((each.scenario, "estimate") for each in scenarios),
                ],
                (
                    (count, *(scaled(each, 100) for each in chances))
                    for count, chances in counts
                    if any(each.value for each in chances)
                ),
            ),
        )
    ]


def _paths(view: ExerciseView, ranked: Ranked) -> list[Section]:
    result, known = view.result, {bank: own for bank, own in ranked.items() if own[0].balance}
    if not known or (len(result.periods) == 1 and len(ranked) > 1):
        return []
    shown = dict(islice(known.items(), BANKS_WITH_PATHS))
    rows: list[Row] = [
        {
            ("Bank", "text"): each.bank,
            ("Scenario", "text"): each.scenario,
            ("Period", "text"): point.period,
            ("Expected, %", "estimate"): scaled(point.expected, 100),
            ("In the tail, %", "estimate"): scaled(point.in_tail, 100) if point.in_tail else None,
        }
        for own in shown.values()
        for each in own
        if each.outcome.capital
        for point in each.outcome.capital.path
    ]
    note = f"Solid lines are expected. Dotted ones have the loss so far at VaR {level_of(result)}."
    if len(shown) < len(known):
        note += f" These are the {len(shown)} banks most at risk."
    chart = ratio_paths(shown, result.periods, view.colours)
    return [
        Section(title="Capital against the hurdle", note=note, chart=chart, table=table_of(rows))
    ]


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
