"""The parts that fitted models and their forecasts are reported in."""

from typing import Self

import numpy as np
from scipy import special

from tailwatch.engine.arrays import Floats
from tailwatch.record import Record

FAN_LEVELS = (0.005, 0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975, 0.995)
SIGNIFICANCE = 0.05


class Coefficient(Record):
    estimate: float
    se: float
    p_value: float
    """Of a two-sided t test that it is zero."""


class ChiSquareTest(Record):
    null: str
    """The hypothesis that a small p-value speaks against."""
    statistic: float
    degrees_of_freedom: int
    p_value: float

    @classmethod
    def of(cls, null: str, statistic: float, degrees_of_freedom: int) -> Self:
        p_value = special.chdtrc(degrees_of_freedom, max(statistic, 0.0))
        return cls(
            null=null, statistic=statistic, degrees_of_freedom=degrees_of_freedom, p_value=p_value
        )

    @property
    def verdict(self) -> str:
        return "p < 0.001" if self.p_value < 0.001 else f"p = {self.p_value:.3f}"


class Caution(Record):
    """A warning in plain language, with a code for programs."""

    code: str
    message: str
    subject: str | None = None
    """The variable or sector that it is about."""
    periods: tuple[str, ...] = ()


class Range(Record):
    lowest: float
    highest: float

    @classmethod
    def of(cls, values: Floats) -> Self:
        return cls(lowest=values.min(), highest=values.max())


class Quantile(Record):
    level: float
    values: list[float]


class Fan(Record):
    """One value a period. It holds the noise to come, not the error in the coefficients."""

    mean: list[float]
    quantiles: list[Quantile]

    def at(self, level: float) -> list[float]:
        return {each.level: each.values for each in self.quantiles}[level]


def normal_fan(centre: Floats, spread: Floats) -> Fan:
    quantiles = [
        Quantile(level=level, values=(centre + special.ndtri(level) * spread).tolist())
        for level in FAN_LEVELS
    ]
    return Fan(mean=centre.tolist(), quantiles=quantiles)


def optional(values: Floats) -> list[float | None]:
    """JSON has no NaN."""
    return [None if np.isnan(value) else value for value in values.tolist()]
