"""The look that all charts share."""

import html
import textwrap
from collections.abc import Sequence
from typing import Any

from pydantic import BaseModel

Part = dict[str, Any]

INK, MUTED, GRID = "#1c2733", "#5b6773", "#e7eaee"
PAST = "#98a2ad"
BODY, TAIL = "#8fb0cf", "#c4562a"
SERIES = ("#1f5c99", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#444444", "#8c6d31")
"""After Okabe and Ito's palette, which colour-blind readers can tell apart."""
FONT = "Inter Variable, Inter, Segoe UI, Helvetica, Arial, sans-serif"


class Chart(BaseModel):
    """A Plotly figure. Its layout has a height only if its content calls for one."""

    data: list[Part]
    layout: Part


def colour(number: int) -> str:
    return SERIES[number % len(SERIES)]


def text(value: str) -> str:
    """Plotly reads labels as HTML, and %{...} in hover text as a field."""
    return html.escape(value, quote=False).replace("%{", "%&#123;")


def axis(title: str, **settings: Any) -> Part:
    named = {"text": text(title), "font": {"size": 12, "color": MUTED}, "standoff": 10}
    return {
        **({"title": named} if title else {}),
        "gridcolor": GRID,
        "linecolor": "#b8c0c9",
        "zeroline": False,
        "zerolinecolor": "#b8c0c9",
        "exponentformat": "B",
        "automargin": True,
        "separatethousands": True,
        "tickfont": {"size": 11, "color": MUTED},
        **settings,
    }


def named_axis(names: Sequence[str], *, wrap: int = 40, **settings: Any) -> Part:
    """Names at 0, 1, 2 and so on. As categories, Plotly would take some for numbers or dates."""
    labels = ["<br>".join(map(text, textwrap.wrap(name, wrap))) for name in names]
    ticks = {"tickvals": list(range(len(names))), "ticktext": labels, "ticks": ""}
    return axis("", showgrid=False, tickfont={"size": 12, "color": INK}, **ticks, **settings)


def with_unit(name: str, unit: str | None) -> str:
    """As a caption of two lines."""
    return f"{name}\n{unit}" if unit else name


def caption(words: str, *, x: float, y: float) -> Part:
    """Above and to the right of a point on the paper."""
    place = {"xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "bottom"}
    first, _, second = words.partition("\n")
    under = f'<br><span style="font-size:11px;color:{MUTED}">{text(second)}</span>' * bool(second)
    look = {"showarrow": False, "align": "left", "font": {"size": 12, "color": INK}}
    return {"text": text(first) + under, "x": x, "y": y, **look, **place}


def chart(data: list[Part], x: Part, y: Part, **layout: Any) -> Chart:
    return Chart(
        data=data,
        layout={
            "font": {"family": FONT, "size": 12, "color": INK},
            "margin": {"l": 8, "r": 16, "t": 24, "b": 8},
            "paper_bgcolor": "white",
            "plot_bgcolor": "white",
            "hoverlabel": {"bgcolor": "white", "bordercolor": GRID, "font": {"color": INK}},
            "showlegend": False,
            "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
            "xaxis": x,
            "yaxis": y,
            **layout,
        },
    )
