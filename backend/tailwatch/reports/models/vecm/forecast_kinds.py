"""How the kinds of forecast and their horizons are shown, the same on every tab."""

from collections.abc import Sequence

from tailwatch.charts import theme
from tailwatch.charts.theme import Chart, Part
from tailwatch.charts.traces import Along
from tailwatch.models.vecm.evaluation.kinds import NAIVE, WITH_HINDSIGHT, Kind
from tailwatch.series import Frequency

LABELS: dict[Kind, str] = {
    "endogenous": "Endogenous",
    "official": "Given the official forecast",
    "ar1": "AR(1)",
    "random-walk": "Random walk",
    "semi-endogenous": "Semi-endogenous",
    "conditional": "Conditional",
}
COLOURS: dict[Kind, str] = {
    "endogenous": theme.colour(0),
    "official": theme.colour(3),
    "ar1": theme.PAST,
    "random-walk": theme.INK,
    "semi-endogenous": theme.colour(2),
    "conditional": theme.colour(1),
}
_KEY_MONTHS = (3, 6, 12, 24, 36, 48)


def scored_label(kind: Kind) -> str:
    return LABELS[kind] + ", given outcomes" * (kind in WITH_HINDSIGHT)


def key_horizons(frequency: Frequency, horizon: int) -> list[int]:
    whole = (each // frequency.months for each in _KEY_MONTHS if each % frequency.months == 0)
    return sorted({1, horizon, *(each for each in whole if each < horizon)})


def ahead(frequency: Frequency, horizon: int) -> str:
    return f"{horizon} {frequency.noun}{'s' * (horizon != 1)}"


def error_line(kind: Kind, errors: Sequence[float]) -> Part:
    dash = "dot" if kind in NAIVE else "dash" if kind in WITH_HINDSIGHT else "solid"
    along = Along.numbers(range(1, len(errors) + 1))
    return along.line(scored_label(kind), errors, COLOURS[kind], dash)


def by_horizon(lines: list[Part], frequency: Frequency) -> Chart:
    step = -(-len(lines[0]["x"]) // 12)
    x = theme.axis(f"{frequency.noun.capitalize()}s ahead", dtick=step, showgrid=False)
    return theme.chart(lines, x, theme.axis("RMSE", rangemode="tozero"), showlegend=True)


def measured(name: str, unit: str | None) -> str:
    return f'"{name}" ({unit})' if unit else f'"{name}"'
