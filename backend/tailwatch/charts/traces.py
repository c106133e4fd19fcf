"""Lines, dots and fans over periods or plain numbers."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tailwatch.charts import theme
from tailwatch.charts.theme import Part
from tailwatch.models.timeseries.results import Fan
from tailwatch.series import Frequency, parse_period
from tailwatch.series.periods import first_days

Values = Sequence[float | None]
FAN_BANDS = ((0.025, 0.975), (0.1, 0.9), (0.25, 0.75))
FAN_NOTE = "The bands hold 50, 80 and 95% of outcomes."


@dataclass(frozen=True)
class Along:
    """What a trace runs along: where each point goes, and what it is called."""

    places: Sequence[str | float]
    labels: Sequence[str]

    @classmethod
    def periods(cls, frequency: Frequency, periods: Sequence[str]) -> "Along":
        ordinals = np.array([parse_period(frequency, each) for each in periods], np.int64)
        days = first_days(frequency, ordinals).astype("datetime64[D]")
        return cls(np.datetime_as_string(days).tolist(), periods)

    @classmethod
    def numbers(cls, numbers: Sequence[float]) -> "Along":
        return cls(numbers, [f"{number:.4g}" for number in numbers])

    @classmethod
    def names(cls, names: Sequence[str]) -> "Along":
        escaped = [theme.text(name) for name in names]
        return cls(escaped, escaped)

    def line(self, name: str, values: Values, colour: str, dash: str = "solid") -> Part:
        return {
            "type": "scatter",
            "mode": "lines" if len(values) > 1 else "markers",
            "name": theme.text(name),
            "x": list(self.places),
            "y": list(values),
            "text": list(self.labels),
            "line": {"color": colour, "width": 1.7, "dash": dash},
            "marker": {"color": colour, "size": 5},
            "hovertemplate": "%{fullData.name}<br>%{text}: %{y:,.4~r}<extra></extra>",
        }

    def dots(self, name: str, values: Values, colour: str) -> Part:
        return self.line(name, values, colour) | {"mode": "markers"}

    def dotted_line(self, name: str, values: Values, colour: str) -> Part:
        return self.line(name, values, colour) | {"mode": "lines+markers"}

    def band(self, low: Values, high: Values, colour: str) -> Part:
        return {
            "type": "scatter",
            "mode": "none",
            "x": [*self.places, *reversed(self.places)],
            "y": [*low, *reversed(high)],
            "fill": "toself",
            "fillcolor": f"{colour}1f",
            "hoverinfo": "skip",
            "showlegend": False,
        }

    def fan(self, fan: Fan, colour: str) -> list[Part]:
        return [self.band(fan.at(low), fan.at(high), colour) for low, high in FAN_BANDS]
