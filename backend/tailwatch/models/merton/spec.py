"""How a table of firms becomes series of PDs, as users specify it."""

from typing import Any, Literal, Self, TypeAlias

from pydantic import Field, field_validator, model_validator

from tailwatch.models.hazard.spec import PeriodLength
from tailwatch.series.units import RateScale
from tailwatch.spec import Name, Spec

Statistic: TypeAlias = Literal["median", "mean", "debt-weighted"]
VolatilityPeriod: TypeAlias = Literal["year", "month", "week", "day"]


class MertonColumns(Spec):
    """Headers. Any but `group` that is left empty is looked for by its usual names."""

    firm: str | None = None
    period: str | None = None
    """Dates, or periods such as 2008-01 and 2008Q1."""
    equity: str | None = None
    """The market value of the shares, in the same money as the debt."""
    volatility: str | None = None
    """Of the return on the shares."""
    short_term_debt: str | None = None
    long_term_debt: str | None = None
    barrier: str | None = None
    """The default barrier itself, in place of the two kinds of debt."""
    rate: str | None = None
    """The risk-free rate a year, continuously compounded."""
    group: str | None = None
    """Each of its values gets series of its own."""

    @model_validator(mode="after")
    def _one_barrier(self) -> Self:
        if self.barrier and (self.short_term_debt or self.long_term_debt):
            raise ValueError("give either the barrier, or short- and long-term debt")
        return self


class MertonSpec(Spec):
    name: Name = "Merton PD"
    """What the names of the series begin with."""
    columns: MertonColumns = MertonColumns()
    rate: float | None = None
    """One risk-free rate for all rows, in place of a column."""
    rate_in: RateScale | None = None
    """Of the rate, be it a number or a column. Left empty, it is decided on evidence or asked."""
    volatility_in: RateScale | None = None
    """Left empty, it is decided on evidence or asked."""
    volatility_per: VolatilityPeriod | None = None
    """Left empty, a year, unless the header or the values speak against it."""
    horizon: float = Field(1.0, ge=0.01, le=30)
    """In years."""
    long_term_share: float = Field(0.5, ge=0, le=1)
    """How much of the long-term debt counts towards the barrier."""
    frequency: PeriodLength | None = None
    """Of the series. Left empty, that of the table."""
    statistics: tuple[Statistic, ...] = Field(("median", "mean", "debt-weighted"), min_length=1)
    balanced: bool = False
    """Whether the series hold only the firms that have a PD in every period."""
    floor_percent: float = Field(0.0, ge=0, le=10)
    """In the series, no firm's PD counts as less than this."""

    @field_validator("statistics", mode="before")
    @classmethod
    def _listed(cls, given: Any) -> Any:
        return [each.strip() for each in given.split(",")] if isinstance(given, str) else given

    @field_validator("statistics")
    @classmethod
    def _once(cls, given: tuple[Statistic, ...]) -> tuple[Statistic, ...]:
        return tuple(dict.fromkeys(given))

    @model_validator(mode="after")
    def _one_rate(self) -> Self:
        if self.rate is not None and self.columns.rate:
            raise ValueError("give the rate either as a number or as a column")
        return self

    @property
    def horizon_words(self) -> str:
        return "one year" if self.horizon == 1 else f"{self.horizon:g} years"

    @property
    def barrier_words(self) -> str:
        if self.columns.barrier:
            return "As given in the table"
        return f"Short-term debt plus {100 * self.long_term_share:g}% of long-term debt"
