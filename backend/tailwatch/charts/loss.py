"""The histogram and the exceedance curve of a loss or a default rate."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, zip_longest
from typing import NamedTuple

from tailwatch.analysis.results import Distribution, LossFigures
from tailwatch.charts import theme
from tailwatch.charts.theme import Chart, Part
from tailwatch.formatting import level_label


@dataclass(frozen=True)
class View:
    """A distribution scaled and labelled for showing."""

    distribution: Distribution
    scale: float
    title: str
    suffix: str
    mean: tuple[str, float]
    quantiles: dict[float, tuple[str, float]]
    tail_mean: tuple[str, float]


class Overlaid(NamedTuple):
    name: str
    colour: str
    view: View


def loss_view(figures: LossFigures, *, percent: bool, amount_label: str) -> View:
    unit = "per cent of exposure" if percent else amount_label
    return View(
        figures.distribution,
        figures.scale(percent=percent),
        title=f"Loss, {unit}" if unit else "Loss",
        suffix="%" if percent else "",
        mean=("EL", figures.expected_loss),
        quantiles={at.level: (f"VaR {level_label(at.level)}", at.var) for at in figures.levels},
        tail_mean=(f"ES {level_label(figures.highest.level)}", figures.highest.es),
    )


def default_rate_view(figures: LossFigures) -> View:
    rate = figures.default_rate
    highest = max(rate.levels, key=lambda at: at.level)
    return View(
        rate.distribution,
        100.0,
        title=f"Default rate, per cent of {rate.basis}",
        suffix="%",
        mean=("Mean", rate.mean),
        quantiles={at.level: (level_label(at.level), at.quantile) for at in rate.levels},
        tail_mean=("Tail mean", highest.tail_mean),
    )


def histogram(view: View) -> Chart:
    bins = [
        (low * view.scale, high * view.scale)
        for low, high in pairwise(view.distribution.histogram.edges)
    ]
    highest = view.quantiles[max(view.quantiles)]
    middles = [(low + high) / 2 for low, high in bins]
    bars = {
        "type": "bar",
        "x": middles,
        "y": view.distribution.histogram.probabilities,
        "width": [0.92 * (high - low) for low, high in bins],
        "customdata": bins,
        "marker": {
            "color": [theme.TAIL if x > highest[1] * view.scale else theme.BODY for x in middles]
        },
        "hovertemplate": f"%{{customdata[0]:,.4~r}} to %{{customdata[1]:,.4~r}}{view.suffix}"
        "<br>Probability %{y:.3~p}<extra></extra>",
    }
    marks = [(*view.mean, theme.INK, "solid")]
    marks += [
        (*view.quantiles[level], theme.TAIL, "solid") for level in sorted(view.quantiles)[-3:]
    ]
    marks.append((*view.tail_mean, theme.TAIL, "dot"))
    shapes, labels = [], []
    for step, (label, value, colour, dash) in enumerate(marks):
        # Each flag is lower than the one before, so that near ones do not collide.
        x, top = value * view.scale, 1 - 0.09 * step
        line = {"color": colour, "width": 1.25, "dash": dash}
        shapes.append(
            {"type": "line", "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": top, "line": line}
        )
        labels.append(_label(label, colour, x=x, y=top, yref="paper", yanchor="top"))
    return theme.chart(
        [bars],
        theme.axis(
            view.title, ticksuffix=view.suffix, showgrid=False, showline=True, ticks="outside"
        ),
        theme.axis("Probability", tickformat="~%", rangemode="tozero"),
        shapes=shapes,
        annotations=labels,
    )


def exceedance(view: View) -> Chart:
    levels, widest = sorted(view.quantiles), view.distribution.exceedance.values[-1]
    dots = {
        "type": "scatter",
        "mode": "markers+text",
        "x": [view.quantiles[level][1] * view.scale for level in levels],
        "y": [1 - level for level in levels],
        "text": [view.quantiles[level][0] for level in levels],
        "textposition": [
            "top left" if view.quantiles[level][1] > 0.85 * widest else "top right"
            for level in levels
        ],
        "textfont": {"size": 11, "color": theme.TAIL},
        "marker": {"color": theme.TAIL, "size": 7},
        "cliponaxis": False,
        "hovertemplate": f"%{{text}}: %{{x:,.4~r}}{view.suffix}<extra></extra>",
    }
    return _log_chart([_curve(view, "", theme.colour(0)), dots], [view])


def exceedance_overlay(views: Sequence[Overlaid]) -> Chart:
    curves = [_curve(view, name, colour) for name, colour, view in views]
    return _log_chart(curves, [each.view for each in views], showlegend=True)


def density_overlay(views: Sequence[Overlaid]) -> Chart:
    """Densities rather than probabilities, since the runs' bins differ. Two bins make a point."""
    curves = []
    for name, colour, view in views:
        bars = view.distribution.histogram
        width, low = 2 * (bars.edges[1] - bars.edges[0]) * view.scale, bars.edges[0] * view.scale
        in_pairs = [sum(pair) for pair in zip_longest(*[iter(bars.probabilities)] * 2, fillvalue=0)]
        curves.append(
            {
                "type": "scatter",
                "mode": "lines",
                "name": theme.text(name),
                "x": [low, *(low + (at + 0.5) * width for at in range(len(in_pairs)))],
                "y": [0, *(probability / width for probability in in_pairs)],
                "line": {"color": colour, "width": 1.7},
                "fill": "tozeroy",
                "fillcolor": f"{colour}1a",
                "hoverinfo": "skip",
            }
        )
    first = views[0].view
    x = theme.axis(
        first.title, ticksuffix=first.suffix, showgrid=False, showline=True, ticks="outside"
    )
    y = theme.axis("Probability density", showticklabels=False, rangemode="tozero")
    return theme.chart(curves, x, y, showlegend=True)


def _curve(view: View, name: str, colour: str) -> Part:
    curve = view.distribution.exceedance
    stepped = len(curve.values) < 80  # Few distinct values: the law really has steps.
    return {
        "type": "scatter",
        "mode": "lines" if len(curve.values) > 1 else "markers",
        "name": theme.text(name),
        "x": [value * view.scale for value in curve.values],
        "y": curve.probabilities,
        "customdata": [1 / probability for probability in curve.probabilities],
        "line": {"color": colour, "width": 2, "shape": "vh" if stepped else "linear"},
        "hovertemplate": f"At least %{{x:,.4~r}}{view.suffix}"
        "<br>Probability %{y:.2~p}, or 1 in %{customdata:,.2~r}<extra></extra>",
    }


def _log_chart(traces: list[Part], views: Sequence[View], **layout: bool) -> Chart:
    lowest = min(view.distribution.exceedance.probabilities[-1] for view in views)
    ticks = [10.0**-power for power in range(math.ceil(-math.log10(lowest)) + 2)]
    return theme.chart(
        traces,
        theme.axis(views[0].title, ticksuffix=views[0].suffix, showline=True, rangemode="tozero"),
        theme.axis(
            "Probability of at least this",
            type="log",
            tickvals=ticks,
            ticktext=[f"{100 * tick:.10f}".rstrip("0").rstrip(".") + "%" for tick in ticks],
        ),
        **layout,
    )


def _label(label: str, colour: str, **place: object) -> Part:
    font = {"size": 11, "color": colour}
    return {
        "text": label,
        "showarrow": False,
        "xanchor": "left",
        "xshift": 2,
        "font": font,
        **place,
    }
