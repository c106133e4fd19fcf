"""Series over time, alone or overlaid."""

from collections.abc import Sequence

import numpy as np

from tailwatch.charts import theme
from tailwatch.charts.theme import Chart, Part
from tailwatch.series import Series
from tailwatch.series.periods import first_days

NO_UNIT = "unit not stated"
HEADROOM = 0.12
"""The share of a panel that is left for its unit, which is often too long for an axis."""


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
    height, axes, units = 1 / len(panels), {}, []
    for number, panel in enumerate(panels):
        domain = [max(1 - (number + 1) * height, 0), 1 - (number + HEADROOM) * height]
        axes[_axis("yaxis", number)] = theme.axis("", domain=domain, exponentformat="none")
        units.append(theme.caption(panel[:1].upper() + panel[1:], x=0, y=domain[1]))
    x = theme.axis("", type="date", showline=True, anchor=_axis("y", len(panels) - 1))
    y = axes.pop("yaxis")
    return theme.chart(traces, x, y, showlegend=len(traces) > 1, annotations=units, **axes)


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
