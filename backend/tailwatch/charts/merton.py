"""Series of PDs, which span many powers of ten."""

from collections.abc import Mapping

from tailwatch.charts import theme
from tailwatch.charts.theme import Chart
from tailwatch.charts.traces import Along, Values
from tailwatch.series import Series


def pd_chart(named: Mapping[str, Series]) -> Chart:
    traces = []
    for number, (name, series) in enumerate(named.items()):
        along = Along.periods(series.frequency, series.periods)
        values = [each or None for each in series.to_dict().values()]  # Zero has no logarithm.
        draw = along.dotted_line if None in values else along.line
        hover = "%{fullData.name}<br>%{text}: %{y:.3~g}%<extra></extra>"
        traces.append(draw(name, values, theme.colour(number)) | {"hovertemplate": hover})
    y = theme.axis("PD, % (log scale)", type="log", tickformat=".3~g", nticks=8)
    shown = [value for each in named.values() for value in each.to_dict().values() if value]
    if shown and 8 < max(shown) / min(shown) < 1000:
        y["dtick"] = "D2"  # 1, 2, 5: Plotly would label every digit, and they overlap.
    return theme.chart(traces, theme.axis("", type="date", showline=True), y, showlegend=True)


def line_chart(along: Along, name: str, values: Values) -> Chart:
    x, y = theme.axis("", type="date", showline=True), theme.axis(name, rangemode="tozero")
    return theme.chart([along.line(name, values, theme.colour(0))], x, y, height=240)
