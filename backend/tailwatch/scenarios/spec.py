"""A scenario as users write it. It names variables, and belongs to no one model."""

from collections.abc import Mapping
from typing import Any, Literal, Self, TypeAlias

from pydantic import Field, model_validator

from tailwatch.models.assumptions import Lgd
from tailwatch.models.timeseries.sample import Span
from tailwatch.models.timeseries.variables import refuse_repeats
from tailwatch.models.var.dynamics import MOST_PERIODS, Mode
from tailwatch.series import Series, StoredSeries
from tailwatch.spec import Name, Spec, parse

Repeat: TypeAlias = Literal["values", "changes"]


class Shock(Spec):
    variable: str
    values: tuple[float | None, ...] = Field(min_length=1, max_length=MOST_PERIODS)
    """One a period, in the unit of the model's variable. Null leaves a period to the model."""
    first: str | None = None
    """The period of the first value. Left empty, the start."""
    given_as: Literal["level", "deviation", "change"] = "level"
    """Level: the value itself. Deviation: from the baseline, or from the scenario's path or
    replay if it has one. Change: from the value just before the start."""
    mode: Mode | None = None
    """Left empty, the scenario's."""
    basis: str | None = None
    """What the values are in. A model whose variable has another basis refuses the shock."""


class WorstMove(Spec):
    """The variable's worst run of periods in its history, repeated from the start."""

    variable: str
    periods: int = Field(default=1, ge=1, le=MOST_PERIODS)
    direction: Literal["up", "down"] | None = None
    """Left empty, the way that raises the sectors' rates."""
    within: Span | None = None
    """Where to look. Left empty, all the history, even periods left out of the fit."""
    repeat: Repeat | None = None
    """Values suits growth rates and changes. Changes suits levels, and adds them to the latest
    value. Left empty, it follows from the variable's steps, unit and name."""
    mode: Mode | None = None


class Replay(Spec):
    """An episode of the history, repeated from the start."""

    first: str
    last: str
    variables: tuple[str, ...] | None = Field(default=None, min_length=1)
    """Left empty, all of them."""
    repeat: dict[str, Repeat] = Field(default_factory=dict)
    """By variable, as for a worst move."""


class GivenPath(Spec):
    """Dated series, such as an official scenario file. The model's steps are applied to them."""

    series: tuple[StoredSeries, ...] = Field(min_length=1, max_length=500)
    columns: dict[str, str | None] = Field(default_factory=dict)
    """By the model's source series or variable, the path's series that continues it, or null for
    none. The rest are matched by name."""
    annualised_growth: tuple[str, ...] = ()
    """The path's series that are annualised growth, in per cent, of the level they continue."""
    dates: Literal["keep", "shift"] = "keep"
    """Shift moves the path in time, so that it begins at the start."""
    gap: Literal["hold", "interpolate"] = "hold"
    """Where a step needs a level between the history's end and the path's beginning: hold the
    last one, so that the whole move falls within the path, or draw a straight line."""
    longer_periods: Literal["averages"] | None = None
    """If the path has longer periods than the series that it continues: its values are averages,
    which a smooth path then keeps. Left empty, that is asked."""
    overlap: Literal["keep-history", "replace-history"] | None = None
    """If the path begins before the history ends: use only its later periods, or start where it
    begins and set the later history aside. Left empty, that is asked."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        refuse_repeats((each.name for each in self.series), "the series")
        return self

    @classmethod
    def of(cls, series: Mapping[str, Series], **options: Any) -> Self:
        """From the series that a file was read into."""
        stored = [StoredSeries.of(s).model_copy(update={"name": n}) for n, s in series.items()]
        return parse(cls, {"series": stored, **options})


class Scenario(Spec):
    """With nothing fixed, it is the baseline: the model's own forecast."""

    format_version: Literal[1] = 1
    name: Name = "Baseline"
    description: str = Field(default="", max_length=5000)
    mode: Mode = "imposed"
    """Imposed: a fixed value overwrites the model's, and the lags carry it on. Conditional: all
    innovations follow their law given the fixed values, so related variables move at once, and
    earlier periods move too."""
    path: GivenPath | None = None
    replay: Replay | None = None
    worst_moves: tuple[WorstMove, ...] = Field(default=(), max_length=100)
    shocks: tuple[Shock, ...] = Field(default=(), max_length=1000)
    """Shocks and worst moves go over the path or the replay."""
    lgd: Lgd | dict[str, Lgd] | None = None
    """A fraction for all sectors, or by sector. It replaces the portfolio's."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.path and self.replay:
            raise ValueError("give a path or a replay, not both")
        return self
