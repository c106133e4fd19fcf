"""The probabilities of a cut, a hold and a rise, period by period."""

from tailwatch.charts import theme
from tailwatch.charts.traces import Along
from tailwatch.models.policy_rate import PolicyRatePaths
from tailwatch.models.policy_rate.scores import PolicyRateForecasts
from tailwatch.reports.sections import Section, table
from tailwatch.series import Frequency

CUT_COLOUR, HOLD_COLOUR, RISE_COLOUR = theme.colour(0), theme.GRID, theme.colour(1)
_MARKS = (("cut", -4, "triangle-down", CUT_COLOUR), ("rise", 104, "triangle-up", RISE_COLOUR))


def _filling(frequency: Frequency) -> theme.Part:
    """Months differ in length, and bars of one width would leave stripes."""
    if frequency.is_dated:
        return {}
    return {"xperiod": f"M{frequency.months}", "xperiodalignment": "middle"}


def chances(
    title: str, note: str, frequency: Frequency, found: PolicyRateForecasts | PolicyRatePaths
) -> Section:
    along = Along.periods(frequency, found.periods)
    shares = {
        name: [round(100 * each, 2) for each in values]
        for name, values in (("Cut", found.cut), ("Hold", found.hold), ("Rise", found.rise))
    }
    traces: list[theme.Part] = [
        {
            "type": "bar",
            "name": name,
            "x": list(along.places),
            "y": values,
            **_filling(frequency),
            "customdata": list(found.periods),
            "marker": {"color": colour, "line": {"width": 0.5, "color": colour}},
            "hovertemplate": "%{fullData.name}<br>%{customdata}: %{y:.1f}%<extra></extra>",
        }
        for (name, values), colour in zip(
            shares.items(), (CUT_COLOUR, HOLD_COLOUR, RISE_COLOUR), strict=True
        )
    ]
    outcomes = [found.outcomes] if isinstance(found, PolicyRateForecasts) else []
    for seen in outcomes:
        traces += [
            along.dots(f"Actual {move}", [y if each == move else None for each in seen], colour)
            | {
                **_filling(frequency),
                "marker": {"color": colour, "symbol": symbol, "size": 6},
                "hovertemplate": "%{fullData.name}<br>%{text}<extra></extra>",
            }
            for move, y, symbol, colour in _MARKS
        ]
    y = theme.axis("Probability, %", tickvals=[0, 25, 50, 75, 100], showgrid=False)
    legend = {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "traceorder": "normal"}
    look = {"barmode": "stack", "bargap": 0, "showlegend": True, "legend": legend}
    return Section(
        title=title,
        note=note,
        chart=theme.chart(traces, theme.axis("", showgrid=False, ticks="outside"), y, **look),
        table=table(
            [
                ("Period", "text"),
                *(("Outcome", "text") for _ in outcomes),
                *((f"{name}, %", "amount") for name in shares),
            ],
            zip(found.periods, *outcomes, *shares.values(), strict=True),
        ),
    )
