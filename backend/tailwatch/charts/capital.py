"""Capital ratios against their hurdles, and how many banks fall below."""

from collections.abc import Mapping, Sequence

import numpy as np

from tailwatch.analysis.exercise.ranking import Standing
from tailwatch.analysis.exercise.results import ExerciseScenario
from tailwatch.analysis.results import Figure
from tailwatch.charts import theme
from tailwatch.charts.panels import heat_map, small_multiples
from tailwatch.charts.theme import Chart, Part
from tailwatch.charts.traces import Along

RATIOS = {
    "cet1_ratio": "CET1 ratio",
    "leverage_ratio": "Leverage ratio",
    "capital_left": "Capital left",
}
RAREST_SHOWN = 1e-5
MARGINS = [[0, "#de8250"], [0.5, "#fbe6d2"], [0.5, "#f1f5fa"], [1, theme.BODY]]
"""With a step at the hurdle, so that a narrow breach does not look like a narrow pass."""
NAME_CHARACTERS, ROW_PIXELS = 32, 26


def margin_of(each: Standing) -> Figure:
    """Of a bank with capital: its tail low less its hurdle, in percentage points."""
    assert each.outcome.capital
    assert each.balance
    low = each.outcome.capital.lowest_tail_ratio
    return Figure(value=100 * (low.value - each.balance.hurdle), se=100 * low.se)


def margin_map(banks: Mapping[str, list[Standing]], scenarios: Sequence[str]) -> Chart:
    """Each kind of ratio has its own depth of colour, since their points are not alike."""
    margins = np.array([[margin_of(each).value for each in own] for own in banks.values()])
    bases = np.array([own[0].balance and own[0].balance.basis for own in banks.values()])
    widest = np.array([[np.abs(margins[bases == basis]).max() or 1.0] for basis in bases])
    names = [n if len(n) <= NAME_CHARACTERS else f"{n[: NAME_CHARACTERS - 1]}…" for n in banks]
    chart = heat_map(names, scenarios, (margins / widest).tolist())
    chart.data[0] |= {
        "text": [
            [f"{each:+.1f}".replace("-", "\N{MINUS SIGN}") for each in row] for row in margins
        ],
        "texttemplate": "%{text}",
        "colorscale": MARGINS,
        "zmin": -1,
        "zmax": 1,
    }
    chart.layout["height"] = max(70 + ROW_PIXELS * len(banks), 300 * (len(banks) > 3))
    return chart


def ratio_paths(
    banks: Mapping[str, list[Standing]], periods: Sequence[str], colours: Sequence[str]
) -> Chart:
    """A panel for each bank. Solid lines are expected, and dotted ones are in the tail."""
    ends = ["End"] if list(periods) == ["1"] else periods
    along, panels = Along.names(["Start", *ends]), []
    for bank, own in banks.items():
        if (balance := own[0].balance) is None:
            continue
        hurdle, start = [100 * balance.hurdle] * len(along.places), 100 * balance.opening_ratio
        traces: list[Part] = []
        for each, colour in zip(own, colours, strict=False):
            path = each.outcome.capital.path if each.outcome.capital else []
            expected = [100 * point.expected.value for point in path]
            tail = [100 * point.in_tail.value if point.in_tail else None for point in path]
            traces.append(along.line(each.scenario, [start, *expected], colour))
            dotted = along.line(each.scenario, [start, *tail], colour, "dot")
            traces.append(dotted | {"showlegend": False, "connectgaps": True})
        traces.append(along.line("Hurdle", hurdle, theme.INK, "dash"))
        panels.append((theme.with_unit(bank, f"{RATIOS[balance.basis]}, per cent"), traces))
    chart = small_multiples(panels)
    # Few labels, or those of panels side by side run into each other in print.
    step = len(ends) // (3 if len(panels) > 1 else 10) + 1
    for name, axis in chart.layout.items():
        if name.startswith("xaxis"):
            axis |= {"type": "category", "tickmode": "linear", "tick0": 0, "dtick": step}
    return chart


def breach_counts(
    scenarios: Sequence[ExerciseScenario], colours: Sequence[str], height: int
) -> Chart:
    traces, most = [], 1
    for each, colour in zip(scenarios, colours, strict=False):
        at_least = np.cumsum([chance.value for chance in each.banks_in_breach][::-1])[::-1][1:]
        shown = (100 * at_least[at_least >= RAREST_SHOWN]).tolist()
        most = max(most, len(shown))
        along = Along.numbers(range(1, len(shown) + 1))
        traces.append(along.dotted_line(each.scenario, shown, colour))
    x = theme.axis("Banks in breach", range=[0.5, most + 0.5], dtick=max(most // 10, 1))
    y = theme.axis(
        "Probability of at least so many", type="log", dtick=1, ticksuffix="%", tickformat="~g"
    )
    y["range"] = [np.log10(100 * RAREST_SHOWN), 2.1]
    return theme.chart(traces, x, y, showlegend=True, height=height)
