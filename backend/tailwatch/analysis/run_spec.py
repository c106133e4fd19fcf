"""What to simulate and how exactly: the same from the command line, REST and the dashboard."""

from typing import Annotated, Self

from pydantic import Field, field_validator, model_validator

from tailwatch.engine.limits import MAX_DRAWS, MIN_DRAWS
from tailwatch.models.factor.spec import FactorModel
from tailwatch.spec import Spec

DEFAULT_LEVELS = (0.99, 0.999)
DEFAULT_PRECISION = 0.005
DEFAULT_SEED = 1
HIGHEST_LEVEL = 0.999999


class Accuracy(Spec):
    levels: Annotated[tuple[float, ...], Field(min_length=1, max_length=20)] = DEFAULT_LEVELS
    """Confidence levels for VaR and ES, as fractions."""
    draws: Annotated[int, Field(ge=MIN_DRAWS, le=MAX_DRAWS)] | None = None
    """Run exactly this many draws. Give this or `precision`."""
    precision: Annotated[float, Field(ge=0.0001, le=0.2)] | None = None
    """The relative standard error wanted for VaR at the highest level; 0.005 without `draws`."""
    # The upper limit is the largest whole number that JavaScript holds exactly.
    seed: Annotated[int, Field(ge=0, lt=2**53)] = DEFAULT_SEED

    @field_validator("levels")
    @classmethod
    def _levels_are_fractions(cls, levels: tuple[float, ...]) -> tuple[float, ...]:
        for level in levels:
            if not 0 < level <= HIGHEST_LEVEL:
                raise ValueError(
                    f"{level:g} is not a fraction above 0 and up to {HIGHEST_LEVEL} "
                    "(99.9% is 0.999)"
                )
        return tuple(dict.fromkeys(levels))

    @model_validator(mode="after")
    def _draws_or_precision(self) -> Self:
        if self.draws is not None and self.precision is not None:
            raise ValueError("give draws or precision, not both")
        return self

    @property
    def wanted_precision(self) -> float:
        return self.precision or DEFAULT_PRECISION


class SimulationSpec(Accuracy):
    model: FactorModel = FactorModel()
