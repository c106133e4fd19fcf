"""What a forecast, an evaluation and a search for lags are told."""

from datetime import date
from typing import Literal, Self, TypeAlias

from pydantic import Field, model_validator

from tailwatch.models.timeseries.variables import refuse_repeats
from tailwatch.models.var.dynamics import Mode
from tailwatch.models.var.spec import MOST_LAGS
from tailwatch.series import Frequency, StoredSeries
from tailwatch.spec import Spec

MOST_AHEAD, MOST_VINTAGES, USUAL_YEARS = 60, 1000, 2
LONGEST_IN_SUBSETS = 8

ModelKind: TypeAlias = Literal["endogenous", "semi-endogenous", "conditional"]
GrowthOver: TypeAlias = Literal["period", "annualised", "yearly"]


class VecmVintage(Spec):
    """An official forecast as it was published once."""

    published: date | None = None
    """An evaluation needs it."""
    series: tuple[StoredSeries, ...] = Field(min_length=1)

    @model_validator(mode="after")
    def _check(self) -> Self:
        refuse_repeats((each.name for each in self.series), "the series")
        return self


class VecmOfficial(Spec):
    official: tuple[VecmVintage, ...] = Field(default=(), max_length=MOST_VINTAGES)
    """Paths of the macro series. A forecast takes the latest, an evaluation the latest by then."""
    columns: dict[str, str | None] = Field(default_factory=dict)
    """By source series of the model, the official series that continues it, or null for none.
    Left out, the one with its name."""
    growth: dict[str, GrowthOver] = Field(default_factory=dict)
    """The source series whose path is growth in per cent: on the period before, that at an annual
    rate, or on a year before."""

    @model_validator(mode="after")
    def _check_dates(self) -> Self:
        if len(self.official) > 1:
            if any(each.published is None for each in self.official):
                raise ValueError("official: with several vintages, each needs its date")
            refuse_repeats((str(each.published) for each in self.official), "the vintage")
        return self


class _Ahead(Spec):
    horizon: int | None = Field(default=None, ge=1, le=MOST_AHEAD)
    """Periods ahead. Left empty, two years."""
    rate: str | None = None
    """The variable that a semi-endogenous forecast is given. Left empty, it is told by its name."""
    reading: Mode = "imposed"
    """Imposed overwrites the given values, and only the lags carry them on. Conditional takes them
    as news about all the innovations."""

    def periods_ahead(self, frequency: Frequency) -> int:
        return self.horizon or USUAL_YEARS * frequency.per_year


class VecmForecastOptions(_Ahead, VecmOfficial):
    pass


class RollingOptions(_Ahead):
    first_origin: str | None = None
    """The last period that the first refit sees. Left empty, the middle of the sample."""
    last_origin: str | None = None
    """Left empty, the period before the last outcome."""
    errors_in: Literal["model", "rate"] = "model"
    """The default measure as modelled, such as its logarithm, or the rate in per cent."""


class VecmEvaluationOptions(RollingOptions, VecmOfficial):
    pass


class VecmLagOptions(RollingOptions):
    longest: int | None = Field(default=None, ge=1, lt=MOST_LAGS)
    """The longest lagged difference to try. Left empty, 6 for months, 4 for quarters, else 2."""
    subsets: bool = True
    """Try every subset of the lags. Otherwise none, the first, the first two, and so on."""
    judged_by: ModelKind = "endogenous"

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.subsets and (self.longest or 0) > LONGEST_IN_SUBSETS:
            raise ValueError(
                f"longest: every subset can be tried of at most {LONGEST_IN_SUBSETS} lags; for "
                "more, turn subsets off"
            )
        return self
