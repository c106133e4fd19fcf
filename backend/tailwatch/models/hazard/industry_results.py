"""What the comparison with and without industry effects is told, and what it finds."""

from typing import Annotated, Literal, Self, TypeAlias

from pydantic import Field, field_validator, model_validator

from tailwatch.models.hazard.coverage import Coverage
from tailwatch.models.hazard.results import LikelihoodRatioTest
from tailwatch.models.hazard.spec import HazardSpec
from tailwatch.models.timeseries.results import Caution
from tailwatch.record import Record
from tailwatch.spec import Name, Spec

LOWEST_LEVEL, HIGHEST_LEVEL = 0.5, 0.9999
MOST_DRAWS = 2_000_000

ModelName: TypeAlias = Literal["without-effects", "with-effects", "effects-only"]


class IndustryEffectsSpec(Spec):
    exposure: Name | None = None
    """The history's column of exposures when a period starts. Left out, no losses are given."""
    lgd: Name | None = None
    """The column of losses given default, as fractions."""
    fixed_lgd: Annotated[float, Field(gt=0, le=1)] | None = None
    """One for all loans, in place of a column. With neither, a default loses its whole exposure."""
    levels: tuple[float, ...] = Field(default=(0.95, 0.975, 0.999), min_length=1, max_length=6)
    """Of the percentiles, as fractions."""
    defaults: Literal["drawn", "granular"] = "drawn"
    """Granular adds up the PDs in place of drawing defaults, as if every loan were tiny."""
    correlation: Literal["independent", "estimated"] = "independent"
    """Between the segments' effects."""
    draws: int = Field(default=10_000, ge=1_000, le=MOST_DRAWS)
    """For each period and model. More are taken where too few reach the tail."""
    seed: int = Field(default=1, ge=0, lt=2**53)

    @field_validator("levels", mode="before")
    @classmethod
    def _levels_from_text(cls, levels: object) -> object:
        """The command line gives 0.95,0.99 as one word."""
        return levels.split(",") if isinstance(levels, str) else levels

    @field_validator("levels")
    @classmethod
    def _levels_are_fractions(cls, levels: tuple[float, ...]) -> tuple[float, ...]:
        for level in levels:
            if not LOWEST_LEVEL <= level <= HIGHEST_LEVEL:
                raise ValueError(
                    f"{level:g} is not a fraction from {LOWEST_LEVEL} to {HIGHEST_LEVEL} "
                    "(99.9% is 0.999)"
                )
        return tuple(sorted(set(levels)))

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.lgd and self.fixed_lgd:
            raise ValueError('give "lgd" or "fixed_lgd", not both')
        if (self.lgd or self.fixed_lgd) and not self.exposure:
            raise ValueError('a loss given default needs "exposure", the column of exposures')
        return self


class Simulated(Record):
    value: float
    se: float
    """The standard error that the simulation leaves."""


class Distribution(Record):
    mean: Simulated
    percentiles: list[Simulated]
    """One for each level."""


class Predictions(Record):
    periods: list[Distribution]
    average: Distribution
    """Over the periods, each counting equally."""
    coverage: list[Coverage]
    """One for each level."""


class Measure(Record):
    """Fractions for one period: of the loans at risk, or of their exposure."""

    actual: list[float]
    models: dict[ModelName, Predictions]
    understatement: list[Simulated | None]
    """For each level: 1 - the average percentile without effects / that with them.
    Empty where the latter is zero."""


class ComparedModel(Record):
    converged: bool
    log_likelihood: float
    parameters: int
    variances: dict[str, float | None]
    """By segment. Empty for one that has no defaults to estimate its own from."""


class IndustryEffects(Record):
    format_version: Literal[1] = 1
    spec: HazardSpec
    options: IndustryEffectsSpec
    models: dict[ModelName, ComparedModel]
    effects_test: LikelihoodRatioTest
    periods: tuple[str, ...]
    """Those in which loans were at risk."""
    at_risk: list[int]
    default_rate: Measure
    loss: Measure | None
    notices: tuple[str, ...]
    warnings: tuple[Caution, ...]
