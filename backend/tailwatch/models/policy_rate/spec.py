"""The rule as users specify it."""

import re
from collections.abc import Collection
from itertools import pairwise
from typing import Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from tailwatch.models.formulas import parse_formula
from tailwatch.models.timeseries.regression import INTERCEPT
from tailwatch.models.timeseries.sample import Sample, Span
from tailwatch.models.timeseries.variables import Variable, refuse_repeats

SIGMA = "sigma"
LAST_RATE, LAST_CHANGE = "last_rate", "last_change"
SINCE_RISE, SINCE_CUT = "since_rise", "since_cut"
OWN_PAST = (LAST_RATE, LAST_CHANGE, SINCE_RISE, SINCE_CUT)
"""Names that a formula can use without a series, since they come from the rate itself."""
MOST_REGRESSORS, MOST_EDGES = 40, 40


class PolicyRateRegressor(Variable):
    """A series that the bank watches. In the formula, NAME.l2 is two of its own periods earlier."""

    delay_days: int | None = Field(default=None, ge=0, le=1000)
    """From the last day of one of its periods to publication. A decision uses the latest value
    published before the decision's period began. Left empty, the series is taken as already
    lagged, and each decision uses the value dated in its own period."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.name in OWN_PAST:
            raise ValueError(f'"{self.name}" comes from the rate itself; choose another name')
        if any(step.kind == "frequency-up" for step in self.steps):
            raise ValueError(
                f'"{self.name}" has a frequency-up step, which draws on figures that were not yet '
                "published. Use the series at its own frequency, with delay_days"
            )
        return self


class PolicyRateSpec(Sample):
    kind: Literal["policy-rate"] = "policy-rate"
    rate: Variable
    """Its level. The value at the end of each period is used."""
    formula: str
    """Such as "~ inflation + inflation.l1 + since_cut". It can also use last_rate, last_change,
    and since_rise and since_cut, which count periods."""
    edges: tuple[float, ...] = Field(min_length=1, max_length=MOST_EDGES)
    """Between the cells of the rate's change, in its unit. A cell includes its lower edge. The
    cell that holds zero is "hold", those below it are cuts, and those above are rises."""
    form: Literal["change", "level"] = "change"
    """Whether the formula gives the frictionless rate less the last rate, or that rate itself.
    Neither form transforms a regressor."""
    regressors: tuple[PolicyRateRegressor, ...] = Field(
        default=(), max_length=MOST_REGRESSORS, validate_default=True
    )
    """What the formula's names stand for. One that is not here is the series of that name, taken
    as already lagged."""
    frequency: Literal["weekly", "monthly", "quarterly", "half-yearly", "annual"] | None = None
    """Of the decisions. Left empty, the rate's own, or monthly for a daily rate."""
    leave_out: tuple[Span, ...] = Field(default=(), max_length=200)
    """Periods whose decisions are not explained, such as years at the lower bound."""

    @field_validator("regressors")
    @classmethod
    def _with_plain_names(
        cls, given: tuple[PolicyRateRegressor, ...], info: ValidationInfo
    ) -> tuple[PolicyRateRegressor, ...]:
        """Every series must be a variable, for that is how the library finds a model's data."""
        if "formula" not in info.data:
            return given
        names = [each.name for each in given]
        refuse_repeats(names, "the regressor")
        used = dict.fromkeys(name for name, _ in _terms(info.data["formula"], names).values())
        for name in (each for each in names if each not in used):
            raise ValueError(f'"{name}" is not in the formula; add it there, or remove it here')
        if len(used) > MOST_REGRESSORS:
            raise ValueError(f"the formula names more than {MOST_REGRESSORS} series")
        return (*given, *(PolicyRateRegressor(name=each) for each in used if each not in names))

    @model_validator(mode="after")
    def _check(self) -> Self:
        if any(low >= high for low, high in pairwise(self.edges)):
            raise ValueError("edges: each must be above the one before")
        if self.form == "change" and len(self.edges) == 1:
            raise ValueError(
                "edges: with one edge the change form is a probit, in which sigma cannot be told "
                "from the coefficients. Give at least two, such as one on each side of zero"
            )
        formula = parse_formula(self.formula)
        if formula.outcome not in (None, f"`{self.rate.name}`"):
            raise ValueError('formula: leave the left side empty, as in "~ inflation"')
        for name in {SIGMA, INTERCEPT}.intersection(formula.columns):
            raise ValueError(f'formula: "{name}" is the name of a coefficient; choose another')
        unlagged = {name for name, lag in self.terms.values() if not lag}
        for each in self.regressors:
            is_earlier = each.delay_days is not None or any(s.kind == "lag" for s in each.steps)
            if self.rate.source_name in each.needs() and each.name in unlagged and not is_earlier:
                raise ValueError(
                    f'formula: "{each.name}" holds the rate of the very period that it is to '
                    f"explain. Use {LAST_RATE} or {LAST_CHANGE}, or give it delay_days"
                )
        return self

    @property
    def terms(self) -> dict[str, tuple[str, int]]:
        """By name in the formula, the regressor and its lag."""
        return _terms(self.formula, [each.name for each in self.regressors])

    @property
    def hold_cell(self) -> int:
        return sum(edge <= 0 for edge in self.edges)


def _terms(formula: str, declared: Collection[str]) -> dict[str, tuple[str, int]]:
    terms = {}
    for column in parse_formula(formula).columns:
        lagged = None if column in declared else re.fullmatch(r"(.+)\.l([0-9]{1,3})", column)
        if lagged and lagged[1] in OWN_PAST:
            raise ValueError(f'"{lagged[1]}" takes no lag')
        if column not in OWN_PAST:
            terms[column] = (lagged[1], int(lagged[2])) if lagged else (column, 0)
    return terms
