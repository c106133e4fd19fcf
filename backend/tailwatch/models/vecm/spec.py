"""The vector error-correction model as users specify it."""

import re
from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import Field, field_validator, model_validator

from tailwatch.models.timeseries.sample import Sample
from tailwatch.models.timeseries.variables import Variable, refuse_repeats
from tailwatch.models.var.spec import MOST_LAGS, VarSpec
from tailwatch.series.units import RateScale
from tailwatch.spec import Spec, suggest

MOST_VARIABLES = 12
_OWN_NAMES = r"Intercept|Trend|relation\d+"

Deterministic: TypeAlias = Literal[
    "none", "restricted-constant", "constant", "restricted-trend", "trend"
]
Transform: TypeAlias = Literal["log", "logit", "none"]


class MeasureSpec(Spec):
    """The aggregate default measure. What is left empty is read from its steps and unit."""

    variable: str | None = None
    """Left empty, the first."""
    transform: Transform | None = None
    """What the variable is: the logarithm of a rate, its log odds, or the rate itself."""
    rate_in: RateScale | None = None
    """Of the rate before any logarithm."""


class VecmSpec(Sample):
    kind: Literal["vecm"] = "vecm"
    variables: tuple[Variable, ...] = Field(min_length=2, max_length=MOST_VARIABLES)
    """In levels. The long-run relations are normalised on the first `rank` of them."""
    lags: tuple[Annotated[int, Field(ge=1, lt=MOST_LAGS)], ...]
    """Which lagged differences enter, such as [1, 2, 5, 6]. It may be empty."""
    rank: int = Field(ge=0)
    """The number of long-run relations."""
    deterministic: Deterministic = "constant"
    """A restricted term enters only through the long-run relations. A trend brings a constant."""
    measure: MeasureSpec = MeasureSpec()

    @field_validator("lags", mode="before")
    @classmethod
    def _listed(cls, lags: Any) -> Any:
        if isinstance(lags, int):
            raise ValueError("list the lagged differences, such as [1, 2] for the first two")
        return lags

    @field_validator("lags")
    @classmethod
    def _in_order(cls, lags: tuple[int, ...]) -> tuple[int, ...]:
        refuse_repeats(map(str, lags), "the lag")
        return tuple(sorted(lags))

    @model_validator(mode="after")
    def _check(self) -> Self:
        names, measure = self.names, self.measure.variable
        refuse_repeats(names, "the variable")
        if taken := [name for name in names if re.fullmatch(_OWN_NAMES, name)]:
            raise ValueError(f'variables: "{taken[0]}" is the name of a term; choose another')
        if self.rank > len(names):
            raise ValueError(f"rank: {len(names)} variables have at most that many relations")
        if measure is not None and measure not in names:
            raise ValueError(f'measure: no variable "{measure}"; {suggest(measure, names)}')
        return self

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(each.name for each in self.variables)

    @property
    def measure_name(self) -> str:
        return self.measure.variable or self.names[0]

    @property
    def order(self) -> int:
        """The number of lags in levels."""
        return max(self.lags, default=0) + 1

    def in_levels(self) -> VarSpec:
        return VarSpec(variables=self.variables, lags=self.order)
