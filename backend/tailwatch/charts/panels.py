"""Small charts side by side in one figure, and heat maps."""

import math
from collections.abc import Sequence

from tailwatch.charts import theme
from tailwatch.charts.theme import Chart, Part

PANEL_PIXELS, CAPTION_PIXELS, LEGEND_PIXELS = 170, 76, 30
GUTTER = 0.05
CAPTION_CHARACTERS = 44
HEAT = [[0, "#fdf6ec"], [0.5, "#f3c58f"], [1, "#de8250"]]
SIGNED_HEAT = [[0, "#8fb0cf"], [0.5, "#ffffff"], [1, "#de8250"]]


def small_multiples(
    panels: Sequence[tuple[str, list[Part]]], columns: int = 0, *, from_zero: bool = False
) -> Chart:
    """Traces of one name share an entry in the legend, which hides or shows them all."""
    columns = columns or (2 if len(panels) in (2, 4) else min(len(panels), 3))
    rows = math.ceil(len(panels) / columns)
    pixels = rows * (PANEL_PIXELS + CAPTION_PIXELS)
    traces, axes, captions, named = [], {}, [], set()
    for number, (caption, own) in enumerate(panels):
        row, column = divmod(number, columns)
        suffix, left = str(number + 1) if number else "", column * (1 + GUTTER) / columns
        top = 1 - row / rows - 0.55 * CAPTION_PIXELS / pixels
        across = [left, min(left + (1 + GUTTER) / columns - GUTTER, 1)]
        up = [max(top - PANEL_PIXELS / pixels, 0), top]
        axes[f"xaxis{suffix}"] = theme.axis(
            "",
            domain=across,
            anchor=f"y{suffix}",
            showline=True,
            showgrid=False,
            ticks="outside",
            nticks=6,
            tickangle=0,
        )
        if all(isinstance(x, str) and x.isdigit() for trace in own for x in trace["x"]):
            axes[f"xaxis{suffix}"]["type"] = "category"  # Years would be taken for amounts.
        axes[f"yaxis{suffix}"] = theme.axis(
            "",
            domain=up,
            anchor=f"x{suffix}",
            zeroline=True,
            rangemode="tozero" if from_zero else "normal",
        )
        captions.append(theme.caption(_cut(caption), x=left, y=top))
        for trace in own:
            name, place = trace.get("name"), {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"}
            legend = {"legendgroup": name, "showlegend": name not in named} if name else {}
            traces.append(legend | trace | place)
            named.add(name)
    x, y = axes.pop("xaxis"), axes.pop("yaxis")
    return theme.chart(
        traces, x, y, showlegend=True, annotations=captions, height=pixels + LEGEND_PIXELS, **axes
    )


def heat_map(
    rows: Sequence[str],
    columns: Sequence[str],
    values: Sequence[Sequence[float | None]],
    *,
    correlations: bool = False,
) -> Chart:
    cells = {
        "type": "heatmap",
        "z": [list(row) for row in values],
        "texttemplate": "%{z:.2f}" if correlations else "%{z:#.3r}",
        "textfont": {"size": 12, "color": theme.INK},
        "colorscale": SIGNED_HEAT if correlations else HEAT,
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
        "hoverinfo": "skip",
        **({"zmin": -1, "zmax": 1} if correlations else {"zmin": 0}),
    }
    x = theme.named_axis(columns, wrap=12, side="top", tickangle=0 if len(columns) <= 8 else -40)
    y = theme.named_axis(rows, autorange="reversed")
    return theme.chart([cells], x, y, height=90 + 34 * len(rows))


def _cut(caption: str) -> str:
    most = CAPTION_CHARACTERS
    return "\n".join(
        each if len(each) <= most else f"{each[:most]}…" for each in caption.split("\n")
    )
