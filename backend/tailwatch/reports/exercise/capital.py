"""The charts of an exercise's capital, each with the figures behind it."""

from itertools import islice

from tailwatch.analysis.exercise.ranking import Standing
from tailwatch.analysis.exercise.results import ExerciseResult
from tailwatch.charts.capital import breach_counts, margin_map, margin_of, ratio_paths
from tailwatch.charts.panels import heat_map
from tailwatch.reports.exercise.standings import Row, level_of, table_of
from tailwatch.reports.exercise.view import ExerciseView
from tailwatch.reports.sections import Section, scaled, table

BANKS_IN_HEAT_MAP, BANKS_WITH_PATHS = 12, 6
SCENARIOS_IN_HALF_A_PAGE = 3
Ranked = dict[str, list[Standing]]


def side_by_side(view: ExerciseView, ranked: Ranked) -> list[Section]:
    """The heat map, and the number of banks in breach."""
    result, known = view.result, {bank: own for bank, own in ranked.items() if own[0].balance}
    if not known:
        return [_loss_rates(result, ranked)]
    names = [each.scenario for each in result.scenarios]
    wide = len(names) > SCENARIOS_IN_HALF_A_PAGE
    heat = margin_map(dict(islice(known.items(), BANKS_IN_HEAT_MAP)), names)
    counts = enumerate(zip(*(each.banks_in_breach for each in result.scenarios), strict=True))
    return [
        Section(
            title="Margin to the hurdle",
            note=f"The ratio's low point at {level_of(result)} less the hurdle, in percentage "
            f"points.{_cut(len(known))}",
            wide=wide,
            chart=heat,
            table=table(
                [("Bank", "text"), *((name, "estimate") for name in names)],
                ((bank, *map(margin_of, own)) for bank, own in known.items()),
            ),
        ),
        Section(
            title="Banks in breach",
            note="The chart gives the chance of at least so many, and the figures behind it that "
            "of exactly so many, in per cent.",
            wide=wide,
            chart=breach_counts(result.scenarios, view.colours, max(heat.layout["height"], 300)),
            table=table(
                [("Banks in breach", "count"), *((name, "estimate") for name in names)],
                (
                    (count, *(scaled(each, 100) for each in chances))
                    for count, chances in counts
                    if any(each.value for each in chances)
                ),
            ),
        ),
    ]


def _loss_rates(result: ExerciseResult, ranked: Ranked) -> Section:
    names = [each.scenario for each in result.scenarios]
    values = {
        bank: [e.outcome.loss.highest.var * e.outcome.loss.scale(percent=True) for e in own]
        for bank, own in ranked.items()
    }
    shown = dict(islice(values.items(), BANKS_IN_HEAT_MAP))
    return Section(
        title=f"VaR {level_of(result)} by bank",
        note=f"Per cent of exposure.{_cut(len(values))}",
        chart=heat_map(list(shown), names, list(shown.values())),
        table=table(
            [("Bank", "text"), *((name, "amount") for name in names)],
            ((bank, *row) for bank, row in values.items()),
        ),
    )


def _cut(banks: int) -> str:
    return f" The {BANKS_IN_HEAT_MAP} most at risk of {banks}." * (banks > BANKS_IN_HEAT_MAP)


def path_sections(view: ExerciseView, ranked: Ranked) -> list[Section]:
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
