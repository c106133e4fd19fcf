"""What a model of granting and outcome is told."""

from datetime import date
from typing import Literal, Self

from pydantic import Field, model_validator

from tailwatch.spec import Name, Spec

LARGEST_RHO = 0.999
SELECTION, RHO, SIGMA = "selection:", "rho", "sigma"


class SelectionEquations(Spec):
    """What both models share. The data has one row for each application."""

    selection: str
    """A formula whose left side is 1 for a granted application and 0 for a rejected one."""
    outcome: str
    """A formula that is read for granted loans only. Its left side is 1 for a default and 0 for
    none, or for survival the time, not its logarithm."""
    rho: float | None = Field(default=None, ge=-LARGEST_RHO, le=LARGEST_RHO)
    """Holds ρ at an assumed value. Left out, it is estimated."""
    missing: Literal["refuse", "drop"] = "refuse"
    """What to do with rows that lack a value which is needed."""


class SelectionProbitSpec(SelectionEquations):
    kind: Literal["selection-probit"] = "selection-probit"


class SelectionDates(Spec):
    """The columns that give each loan's time, in days."""

    start: Name
    default: Name
    """The date of default; empty for a loan that has not defaulted."""
    end: Name | None = None
    """The date on which it was repaid or left the data; empty while it runs."""
    observed_until: date
    """The last day on which a default would have been recorded."""


class SelectionSurvivalSpec(SelectionEquations):
    kind: Literal["selection-survival"] = "selection-survival"
    event: Name | None = None
    """The column that is 1 if the time ended in default, and 0 if the loan was sound when last
    seen. Left out, every time ended in default."""
    dates: SelectionDates | None = None
    """In place of `event` and of the outcome's left side."""
    horizon: float | None = Field(default=None, gt=0)
    """PDs are for this long after granting, in the unit of the times. Left out, the median time
    for which sound loans were followed."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.event and self.dates:
            raise ValueError('"event" does not go with "dates", which show who defaulted')
        return self
