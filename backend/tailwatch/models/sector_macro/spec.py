"""The sector-macro model as users specify it."""

from typing import Annotated, Any, ClassVar, Literal, Self, TypeAlias

from pydantic import Field, model_validator

from tailwatch.models.timeseries.regression import INTERCEPT, term_name
from tailwatch.models.timeseries.sample import Sample
from tailwatch.models.timeseries.variables import Variable, refuse_repeats
from tailwatch.models.var.spec import MOST_LAGS, MOST_VARIABLES, VarSpec
from tailwatch.series.steps.base import SeriesName
from tailwatch.series.units import RateScale
from tailwatch.spec import Spec, parse, suggest

MOST_SECTORS = 100

Sign: TypeAlias = Literal["positive", "negative"]
Over: TypeAlias = Literal["period", "annualised"]
Measure: TypeAlias = Literal["default", "loss", "arrears"]
LagNumber: TypeAlias = Annotated[int, Field(ge=0, le=MOST_LAGS)]


class BasisSpec(Spec):
    """What a rate means. What is left empty is read from the series' unit, or asked."""

    rate_in: RateScale | None = None
    """Whether 2% is written 2 (percent) or 0.02 (fraction)."""
    over: Over | None = None
    """Period: the share lost within each period. Annualised: that times the periods in a year."""
    measure: Measure | None = None
    """Default: the flow of new defaults. Loss: net losses, which include the LGD already.
    Arrears: the stock of loans overdue."""


class Regressor(Spec):
    """A variable's name alone stands for its value in the same period."""

    variable: str
    lags: tuple[LagNumber, ...] = Field(default=(0,), min_length=1)
    sign: Sign | None = None
    """The expected sign of its coefficients' sum. Positive: a higher value raises the rate."""

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, data: Any) -> Any:
        return {"variable": data} if isinstance(data, str) else data


class Sector(Variable):
    """Its name is the one that portfolios use. What is left empty follows the model's setting."""

    firms: SeriesName | None = None
    """The number of firms or borrowers at risk. With it, the source is a count of defaults."""
    missing: Literal["gap", "zero"] | None = None
    """What a period with no count means: that it is not known, or that nobody defaulted. Left
    empty, that is asked."""
    basis: BasisSpec = BasisSpec()
    floor: float | None = Field(default=None, gt=0)
    regressors: tuple[Regressor, ...] | None = None
    own_lags: LagNumber | None = None
    follows_scenarios: ClassVar[bool] = False

    def needs(self) -> tuple[str, ...]:
        return (*super().needs(), *([self.firms] if self.firms else []))


class SectorMacroSpec(Sample):
    kind: Literal["sector-macro"] = "sector-macro"
    rates: tuple[Sector, ...] = Field(min_length=1, max_length=MOST_SECTORS)
    macro: tuple[Variable, ...] = Field(min_length=1, max_length=MOST_VARIABLES)
    lags: int = Field(ge=1, le=MOST_LAGS)
    """Of the macro VAR."""
    exogenous: tuple[Variable, ...] = Field(default=(), max_length=MOST_VARIABLES)
    """Of the macro VAR. A sector may name them as regressors."""
    zero: dict[str, tuple[str, ...]] = Field(default_factory=dict)
    """The macro VAR's terms held at zero."""
    regressors: tuple[Regressor, ...] | None = None
    """Left empty, every macro variable in the same period and at each of the VAR's lags."""
    own_lags: LagNumber = 1
    """How many of its own past values explain a sector's rate."""
    basis: BasisSpec = BasisSpec()
    floor: float | None = Field(default=None, gt=0)
    """Lower rates are raised to this, in the rate's own unit. Left empty, only a series with a
    zero or negative value gets one: 0.05% a year, or half its median if that is less."""
    shrinkage: float | None = Field(default=None, ge=0, le=1)
    """How far the residual correlations are drawn to their average. Left empty, it is estimated."""
    rates_gap: Literal["hold", "project"] = "hold"
    """Where a rate ends before a path starts. Hold: start from its last values. Project: run its
    equation through the gap on the economy, with the uncertainty that this adds."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        known = self.var_spec().all_names
        refuse_repeats([*self.sector_names, *known], "among the rates and variables, the name")
        for regressor in self.regressors or ():
            _check_known(regressor.variable, known)
        for sector in self.rates:
            regressors = self.regressors_of(sector)
            for regressor in regressors:
                _check_known(regressor.variable, known)
            refuse_repeats((each.variable for each in regressors), f"{sector.name}: the regressor")
            refuse_repeats(self.terms_of(sector), f"{sector.name}: the term")
            basis = sector.basis
            if sector.firms and (sector.floor or basis.rate_in or basis.over):
                raise ValueError(f"{sector.name}: counts take no floor, rate_in or over")
        return self

    @property
    def sector_names(self) -> tuple[str, ...]:
        return tuple(each.name for each in self.rates)

    def var_spec(self) -> VarSpec:
        shared = ("lags", "exogenous", "zero", "first", "last", "leave_out")
        return parse(VarSpec, {"variables": self.macro} | {k: getattr(self, k) for k in shared})

    def regressors_of(self, sector: Sector) -> tuple[Regressor, ...]:
        for given in sector.regressors, self.regressors:
            if given is not None:
                return given
        lags = tuple(range(self.lags + 1))
        return tuple(Regressor(variable=each.name, lags=lags) for each in self.macro)

    def own_lags_of(self, sector: Sector) -> int:
        return self.own_lags if sector.own_lags is None else sector.own_lags

    def lagged_terms(self, sector: Sector) -> list[tuple[str, int]]:
        """Each term but the intercept as a name and a lag, the sector's own first."""
        own = [(sector.name, lag) for lag in range(1, self.own_lags_of(sector) + 1)]
        return own + [(r.variable, lag) for r in self.regressors_of(sector) for lag in r.lags]

    def terms_of(self, sector: Sector) -> tuple[str, ...]:
        return (INTERCEPT, *(term_name(*each) for each in self.lagged_terms(sector)))


def _check_known(variable: str, known: tuple[str, ...]) -> None:
    if variable not in known:
        raise ValueError(
            f'the regressor "{variable}" is not a macro variable; {suggest(variable, known)}'
        )
