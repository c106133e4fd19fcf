"""An exercise's settings: the same from the command line, REST and the dashboard."""

from typing import Annotated, Literal, Self, TypeAlias

from pydantic import Field, model_validator

from tailwatch.analysis.stress.spec import StressSpec
from tailwatch.spec import Spec

RatioBasis: TypeAlias = Literal["cet1_ratio", "leverage_ratio", "capital_left"]
BaselClass: TypeAlias = Literal[
    "corporate", "sovereign", "mortgage", "qualifying_revolving", "other_retail"
]


class Hurdles(Spec):
    """As fractions. A bank is held to the first that its figures allow."""

    cet1_ratio: Annotated[float, Field(ge=0, le=0.4)] = 0.045
    """Capital over risk-weighted assets."""
    leverage_ratio: Annotated[float, Field(ge=0, le=0.4)] = 0.03
    """Capital over total assets."""
    capital_left: Annotated[float, Field(ge=0, le=1)] = 0.5
    """Capital over what it was at the start."""


class ExerciseSpec(StressSpec):
    hurdles: Hurdles = Hurdles()
    shared_borrowers: bool | None = None
    """Whether one borrower's name or number in several portfolios is the same borrower. Left empty,
    that is asked if it happens."""
    shared_pd: Literal["mean", "highest"] = "mean"
    """Of a borrower whose banks disagree. The mean keeps the system's expected loss."""
    basel_classes: dict[str, BaselClass] = Field(default_factory=dict)
    """By sector, for Basel's formula. The other sectors are corporate."""

    @model_validator(mode="after")
    def _only_what_applies(self) -> Self:
        if self.lgd_sweep or self.uncertainty:
            raise ValueError("lgd_sweep and uncertainty belong to a stress test, not an exercise")
        return self
