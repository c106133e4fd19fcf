"""Charts of a default model: figures period by period, and points against a diagonal."""

from collections.abc import Sequence

from tailwatch.charts import theme
from tailwatch.charts.panels import small_multiples
from tailwatch.charts.theme import Chart, Part
from tailwatch.charts.traces import Along


def over_periods(panels: Sequence[tuple[str, list[Part]]], *, from_zero: bool = True) -> Chart:
    """For traces along the periods' names, which may be only numbers and so have no dates."""
    chart = small_multiples(panels, from_zero=from_zero)
    for name, axis in chart.layout.items():
        if name.startswith("xaxis"):
            axis["type"] = "category"
    return chart


def against_diagonal(x: Sequence[float], y: Sequence[float], x_title: str, y_title: str) -> Chart:
    ends = [min(*x, *y), max(*x, *y)]
    diagonal = Along.numbers(ends).line("Equal", ends, theme.PAST, "dot") | {"hoverinfo": "skip"}
    points = Along.numbers(x).dots(y_title, y, theme.colour(0))
    return theme.chart([diagonal, points], theme.axis(x_title), theme.axis(y_title))
