"""What a duration model is told."""

from datetime import date
from itertools import pairwise
from typing import Annotated, Literal, Self, get_args

from pydantic import Field, PositiveFloat, model_validator

from tailwatch.formatting import exact
from tailwatch.models.formulas import Formula, parse_formula
from tailwatch.spec import Spec

Distribution = Literal["lognormal", "loglogistic", "weibull", "piecewise"]
DISTRIBUTIONS: tuple[Distribution, ...] = get_args(Distribution)
ExitName = Literal["default", "prepayment"]
TimeUnit = Literal["days", "weeks", "months", "quarters", "years"]
IN_A_YEAR: dict[TimeUnit, float] = {
    "days": 365.25,
    "weeks": 365.25 / 7,
    "months": 12,
    "quarters": 4,
    "years": 1,
}
COMPETING = "competing:"
"""What the names of the other exit's coefficients start with."""


class DurationDates(Spec):
    """The columns of dates. With both `default` and `end`, the two exits compete."""

    start: str
    default: str | None = None
    """Empty for a loan that has not defaulted."""
    end: str | None = None
    """When it was repaid, early or not. Empty while it runs."""
    observed_until: date
    """The last day on which an exit would have been recorded."""


class DurationSpec(Spec):
    kind: Literal["duration"] = "duration"
    formula: str
    """The covariates, with no left side: `~ income + age`."""
    distribution: Distribution = "lognormal"
    lower: str | None = None
    """The column of times at which each loan was last known to run. 0 is left-censored."""
    upper: str | None = None
    """The column of times by which each had ended. Empty if it is still running."""
    time: str | None = None
    """In place of the bounds: the column of times to the exit, or to the end of observation."""
    event: str | None = None
    """With `time`: the column that marks the exit. Left out, every loan has ended."""
    event_value: str | None = None
    """The label that marks it, if the column is not yes or no."""
    competing: str | None = None
    """The column that marks the loans that left by the other exit."""
    competing_value: str | None = None
    dates: DurationDates | None = None
    """In place of all the columns above. It needs `exit` and `time_unit`."""
    competing_formula: str | None = None
    """The other exit's covariates. Left out, the same."""
    breaks: Annotated[tuple[PositiveFloat, ...], Field(max_length=60)] | None = None
    """Where a piecewise hazard may change. Left out, they are chosen from the data."""
    exit: ExitName | None = None
    """What the exit is. A competing exit is then the other of the two."""
    time_unit: TimeUnit | None = None
    horizon: PositiveFloat | None = None
    """The time by which marginal effects and scores count exits."""
    missing: Literal["refuse", "drop"] = "refuse"
    """What becomes of rows that lack a covariate."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if sum(each is not None for each in (self.lower or self.upper, self.time, self.dates)) != 1:
            raise ValueError('give either "lower" and "upper", or "time", or "dates"')
        if self.dates:
            if not (self.exit and self.time_unit) or self.competing is not None:
                raise ValueError('"dates" needs "exit" and "time_unit", and takes no "competing"')
            if not getattr(self.dates, key := "default" if self.exit == "default" else "end"):
                raise ValueError(f'a time to {self.exit} needs "dates.{key}"')
        if self.competing_formula is not None and not self.has_competing_exit:
            raise ValueError('"competing_formula" needs a competing exit')
        if (self.lower is None) != (self.upper is None):
            raise ValueError('"lower" and "upper" go together')
        for key, needed in (
            ("event", "time"),
            ("event_value", "event"),
            ("competing_value", "competing"),
        ):
            if getattr(self, key) is not None and getattr(self, needed) is None:
                raise ValueError(f'"{key}" goes with "{needed}"')
        if any(later <= earlier for earlier, later in pairwise(self.breaks or ())):
            raise ValueError("the breaks must rise")
        outcomes = (self.lower, self.upper, self.time, self.event, self.competing)
        for formula in self.formulas:
            if formula.outcome:
                raise ValueError('the formula takes no left side; name the column as "time"')
            if leaked := [name for name in formula.columns if name in outcomes]:
                raise ValueError(f'"{leaked[0]}" tells the outcome, so it cannot be a covariate')
        return self

    @property
    def has_competing_exit(self) -> bool:
        dates = self.dates
        return bool(dates.default and dates.end) if dates else self.competing is not None

    @property
    def formulas(self) -> list[Formula]:
        """One for each exit."""
        other = [self.competing_formula or self.formula] if self.has_competing_exit else []
        return [parse_formula(each) for each in (self.formula, *other)]

    @property
    def exit_names(self) -> list[str]:
        names = {
            "default": ["default", "prepayment"],
            "prepayment": ["prepayment", "default"],
            None: ["exit", "competing exit"],
        }[self.exit]
        return names[: 1 + self.has_competing_exit]

    def written(self, time: float) -> str:
        number, unit = exact(time, 4), self.time_unit
        return f"{number} {unit.removesuffix('s' * (number == '1'))}" if unit else f"time {number}"
