"""What a hazard model is told: to be fitted, or as published."""

from datetime import date
from typing import Annotated, Literal, Self, TypeAlias

from pydantic import Field, model_validator

from tailwatch.engine.links import Link
from tailwatch.models.hazard.links import LinkName
from tailwatch.models.timeseries.regression import term_name
from tailwatch.models.timeseries.variables import Variable, refuse_repeats
from tailwatch.series.units import RateScale
from tailwatch.spec import Name, Spec

LOAN_AGE = "loan_age"
"""In a formula: the loan's age in years when the period starts."""
FORECAST, VARIANCE, PERSISTENCE = "forecast", "variance", "persistence"
WHOLE_BOOK = "all"
"""The one segment of a model that names none."""

PeriodLength: TypeAlias = Literal["monthly", "quarterly", "half-yearly", "annual"]
VarianceForm: TypeAlias = Literal["none", "common", "by-segment"]
AgeUnit: TypeAlias = Literal["years", "months", "periods"]
PeriodName = Annotated[str, Field(coerce_numbers_to_str=True)]
Variance = Annotated[float, Field(ge=0, le=400)]


class LaggedVariable(Variable):
    """A series' name alone stands for its value one period earlier."""

    lags: tuple[Annotated[int, Field(ge=0, le=120)], ...] = Field(default=(1,), min_length=1)

    @property
    def terms(self) -> tuple[str, ...]:
        return tuple(term_name(self.name, lag) for lag in self.lags)


class ForecastInput(Spec):
    """A sector's rate, forecast from its own past and lagged indicators, as a term of the PD."""

    rate: Variable
    rate_in: RateScale | None = None
    """Whether 2% is written 2 (percent) or 0.02 (fraction). Needed if the unit does not say."""
    own_lags: int = Field(default=1, ge=0, le=12)
    indicators: tuple[LaggedVariable, ...] = Field(default=(), max_length=20)
    fitted_on: Literal["past", "whole-sample"] = "past"
    """Past: each period's forecast comes from an equation fitted on earlier periods alone."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if any(0 in each.lags for each in self.indicators):
            raise ValueError("a forecast cannot use an indicator's lag 0, which is not yet known")
        refuse_repeats(self.terms, "the term")
        return self

    @property
    def terms(self) -> tuple[str, ...]:
        own = (term_name(self.rate.name, lag + 1) for lag in range(self.own_lags))
        return ("Intercept", *own, *(term for each in self.indicators for term in each.terms))


class LoanDates(Spec):
    """The columns of a history with one row a loan."""

    start: Name
    default: Name
    """The date of default; empty for a loan that has not defaulted."""
    end: Name | None = None
    """The date on which it was repaid or left the data; empty while it runs."""
    term_months: Name | None = None
    """Gives the end of a loan that has no end date."""
    observed_until: date | None = None
    """The last day on which a default would have been recorded. Left out, the latest start or
    default in the file."""


class Structure(Spec):
    """What fitted and published models share."""

    kind: Literal["hazard"] = "hazard"
    formula: str
    link: LinkName = "cloglog"
    segment: Name | None = None
    """The column whose groups each have their own effect in each period."""
    frequency: PeriodLength | None = None
    """The length of a period. Needed where the periods do not show it."""
    age: Name | None = None
    """The column that `loan_age` comes from: start dates, or ages when the period starts."""
    age_unit: AgeUnit | None = None
    macro: tuple[LaggedVariable, ...] = Field(default=(), max_length=30)
    forecast: ForecastInput | None = None

    @model_validator(mode="after")
    def _check_variables(self) -> Self:
        refuse_repeats(self.period_terms, "the term")
        recipes = {(each.name, each.source_name, each.steps) for each in self.variables}
        refuse_repeats((name for name, *_ in recipes), "with different recipes, the variable")
        return self

    @property
    def engine_link(self) -> Link:
        return Link[self.link.upper()]

    @property
    def variables(self) -> tuple[Variable, ...]:
        others = (self.forecast.rate, *self.forecast.indicators) if self.forecast else ()
        return (*self.macro, *others)

    @property
    def period_terms(self) -> tuple[str, ...]:
        """The terms that all loans share in a period."""
        macro = tuple(term for each in self.macro for term in each.terms)
        return (*macro, FORECAST) if self.forecast else macro

    @property
    def age_column(self) -> str:
        return self.age or LOAN_AGE


class HazardSpec(Structure):
    period: Name | None = None
    """The column of periods in a panel or in grouped counts."""
    dates: LoanDates | None = None
    """In place of `period`, for one row a loan."""
    trials: Name | None = None
    """The column of loans at risk. The formula's left side is then a count."""
    variance: VarianceForm = "by-segment"
    persistence: Literal["none", "ar1"] = "none"
    loan: Name | None = None
    """The column that identifies a loan. With it, repeated and late rows are found."""
    after_default: Literal["refuse", "drop", "keep"] = "refuse"
    """What to do with a loan's rows after its first default."""
    covariate_lag: int = Field(default=0, ge=0, le=120)
    """Take each loan's covariates from its row this many periods earlier."""
    missing: Literal["refuse", "drop"] = "refuse"
    """What to do with rows that lack a value."""
    first: PeriodName | None = None
    last: PeriodName | None = None

    @model_validator(mode="after")
    def _check_layout(self) -> Self:
        if (self.period is None) == (self.dates is None):
            raise ValueError('give either "period", or "dates" for a file with one row a loan')
        if self.dates and (self.trials or self.age or self.covariate_lag):
            raise ValueError('"trials", "age" and "covariate_lag" do not go with "dates"')
        if self.trials and self.loan:
            raise ValueError('"loan" does not go with "trials", whose rows are groups of loans')
        if self.covariate_lag and not self.loan:
            raise ValueError('"covariate_lag" needs "loan", the column that identifies a loan')
        if self.persistence != "none" and self.variance == "none":
            raise ValueError('effects cannot persist when "variance" is "none"')
        return self

    @property
    def age_column(self) -> str:
        return self.dates.start if self.dates else super().age_column


class PublishedSpec(Structure):
    """A model typed in from its coefficients."""

    frequency: PeriodLength
    coefficients: dict[str, float]
    """By the names that a fit would give, those of a forecast's equation included."""
    categories: dict[str, tuple[PeriodName, ...]] = Field(default_factory=dict)
    """Each text column's levels, with the reference first."""
    variance: Variance | Annotated[dict[str, Variance], Field(min_length=1)]
    """Of the effects on the link's scale: one number, which may be 0, or one for each segment."""
    persistence: float = Field(default=0.0, ge=-0.99, le=0.99)
    forecast_sigma: float | None = Field(default=None, ge=0)
    """The standard deviation of the forecast equation's error."""

    @model_validator(mode="after")
    def _check_parts(self) -> Self:
        if isinstance(self.variance, dict) and not self.segment:
            raise ValueError('variances by segment need "segment", the column that holds it')
        if (self.forecast is None) != (self.forecast_sigma is None):
            raise ValueError('"forecast" and "forecast_sigma" go together')
        return self
