"""Horizontal bars in groups."""

from collections.abc import Sequence

from tailwatch.charts import theme
from tailwatch.charts.theme import Chart


def grouped_bars(
    groups: Sequence[str], bars: Sequence[tuple[str, Sequence[float], str]], title: str
) -> Chart:
    """Each of `bars` is a name, a value for each group, and a colour."""
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "name": theme.text(name),
            "x": list(values),
            "marker": {"color": colour},
            "hovertemplate": "%{fullData.name}: %{x:,.3~r}<extra></extra>",
        }
        for name, values, colour in bars
    ]
    x, y = theme.axis(title, zeroline=True), theme.named_axis(groups, autorange="reversed")
    height = 120 + len(groups) * max(12 * len(bars) + 10, 34)
    return theme.chart(traces, x, y, showlegend=True, bargap=0.3, height=height)
