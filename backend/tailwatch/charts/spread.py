"""How a risk figure varies between parameter vectors."""

from itertools import pairwise

from tailwatch.analysis.stress.results import Spread
from tailwatch.charts import theme
from tailwatch.charts.theme import Chart


def spread_histogram(spread: Spread, at_estimates: float, scale: float, title: str) -> Chart:
    """The interval is shaded, and the figure at the estimates is marked."""
    bins = [(low * scale, high * scale) for low, high in pairwise(spread.histogram.edges)]
    bars = {
        "type": "bar",
        "x": [(low + high) / 2 for low, high in bins],
        "y": spread.histogram.probabilities,
        "width": [0.92 * (high - low) for low, high in bins],
        "customdata": bins,
        "marker": {"color": theme.BODY},
        "hovertemplate": "%{customdata[0]:,.4~r} to %{customdata[1]:,.4~r}"
        "<br>%{y:.3~p} of the parameter vectors<extra></extra>",
    }
    tall, x = {"yref": "paper", "y0": 0, "y1": 1}, at_estimates * scale
    ends = {"x0": spread.lower.value * scale, "x1": spread.upper.value * scale}
    shade = {"fillcolor": f"{theme.TAIL}14", "line": {"width": 0}, "layer": "below"}
    mark = {"x0": x, "x1": x, "line": {"color": theme.INK, "width": 1.25}}
    label = {"text": "At the estimates", "showarrow": False, "font": {"size": 11}}
    return theme.chart(
        [bars],
        theme.axis(title, showgrid=False, showline=True, ticks="outside"),
        theme.axis("Share of parameter vectors", tickformat="~%", rangemode="tozero"),
        shapes=[{"type": "rect", **ends, **tall, **shade}, {"type": "line", **mark, **tall}],
        annotations=[{**label, "x": x, "y": 1, "yref": "paper", "yanchor": "bottom"}],
    )
