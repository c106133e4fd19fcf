"""Series over time, alone or overlaid."""

from collections.abc import Sequence

import numpy as np

from tailwatch.charts import theme
from tailwatch.charts.theme import Chart, Part
from tailwatch.series import Series
from tailwatch.series.periods import first_days

NO_UNIT = "unit not stated"


def series_chart(labelled: Sequence[tuple[str, Series]], *, standardised: bool = False) -> Chart:
    """Each unit gets a panel of its own, since one axis for two units misleads."""
    panel_of = [
        "Standard deviations from the mean" if standardised else series.unit or NO_UNIT
        for _, series in labelled
    ]
    panels = list(dict.fromkeys(panel_of))
    traces = [
        _trace(label, series, number, standardised) | {"yaxis": _axis("y", panels.index(panel))}
        for number, ((label, series), panel) in enumerate(zip(labelled, panel_of, strict=True))
    ]
    height, axes = 1 / len(panels), {}
    for number, panel in enumerate(panels):
        bottom = 1 - (number + 1) * height + (0.05 if number < len(panels) - 1 else 0)
        title = panel if len(panel) <= 36 else f"{panel[:35]}…"
        domain = [max(bottom, 0), 1 - number * height]
        axes[_axis("yaxis", number)] = theme.axis(title, domain=domain, exponentformat="none")
    x = theme.axis("", type="date", showline=True, anchor=_axis("y", len(panels) - 1))
    return theme.chart(traces, x, axes.pop("yaxis"), showlegend=len(traces) > 1, **axes)


def _axis(stem: str, number: int) -> str:
    return f"{stem}{number + 1}" if number else stem


def _trace(label: str, series: Series, number: int, standardised: bool) -> Part:
    series = series.trimmed()
    values = series.values
    if standardised:
        values = (values - np.nanmean(values)) / (np.nanstd(values) or 1.0)
    known = ~np.isnan(values)
    alone = known & ~np.append(False, known[:-1]) & ~np.append(known[1:], False)
    days = first_days(series.frequency, series.ordinals).astype("datetime64[D]")
    return {
        "type": "scatter",
        # A value between two gaps has no line to show it.
        "mode": "lines+markers" if alone.any() and not series.frequency.is_dated else "lines",
        "name": theme.text(label),
        "x": np.datetime_as_string(days).tolist(),
        "y": [None if np.isnan(value) else value for value in values.tolist()],
        "text": series.periods,
        "line": {"color": theme.colour(number), "width": 1.6},
        "marker": {"size": 4},
        "hovertemplate": "%{text}: %{y:,.6~r}<extra></extra>",
    }
