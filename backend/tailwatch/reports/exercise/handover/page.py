"""The committee's report: one HTML file that loads nothing, and prints to A4."""

import base64
import hashlib
import json
import re
from functools import cache
from pathlib import Path

from mako.template import Template
from markupsafe import Markup

from tailwatch.charts.theme import Chart
from tailwatch.reports.exercise.handover.cells import laid_out
from tailwatch.reports.exercise.handover.contents import GENERATED, contents, once
from tailwatch.reports.exercise.handover.findings import findings, scope
from tailwatch.reports.exercise.view import ExerciseView

HERE = Path(__file__).parent
PLOTLY = HERE.parents[2] / "static" / "report" / "plotly.js"
"""The dashboard's build puts it there."""
MOST_ROWS_UNDER_A_CHART = 12
"""A longer table is there to be plotted, and goes only into the workbook."""


def committee_html(view: ExerciseView) -> bytes:
    view, can_draw = once(view), PLOTLY.is_file()
    scripts = [_script(PLOTLY), _script(HERE / "page.js")] if can_draw else []
    page: str = _template().render(
        view=view,
        contents=contents(view),
        scope=scope(view),
        findings=findings(view),
        generated=GENERATED if view.generated else "",
        can_draw=can_draw,
        most_rows=MOST_ROWS_UNDER_A_CHART,
        laid_out=laid_out,
        running_title="".join(f"\\{ord(each):06x}" for each in view.name[:90]),  # As CSS escapes.
        chart_json=_chart_json,
        style=Markup(_text(HERE / "page.css")),
        scripts=[Markup(each) for each in scripts],
        policy=_policy(scripts),
    )
    return page.encode()


@cache
def _template() -> Template:
    """Every value is escaped, unless it is `Markup`."""
    return Template(_text(HERE / "page.html"), default_filters=["h"], strict_undefined=True)


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8")


def _script(path: Path) -> str:
    """Inside a script element these would end it, or stop it from ending."""
    return re.sub(r"<(?=/script|!--)", r"\\x3C", _text(path), flags=re.IGNORECASE)


def _chart_json(chart: Chart) -> str:
    """For an attribute, where it is escaped like any other text."""
    return json.dumps(chart.model_dump(mode="json"), separators=(",", ":"))


def _policy(scripts: list[str]) -> str:
    """The browser then loads nothing, and runs no script but these."""
    digests = (base64.b64encode(hashlib.sha256(e.encode()).digest()).decode() for e in scripts)
    allowed = " ".join(f"'sha256-{each}'" for each in digests) or "'none'"
    return f"default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src {allowed}"
