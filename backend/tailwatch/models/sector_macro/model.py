"""A fitted sector-macro model. It holds its data and its macro VAR."""

from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from tailwatch.engine.arrays import Floats
from tailwatch.models.sector_macro.basis import Basis
from tailwatch.models.sector_macro.spec import Sector, SectorMacroSpec
from tailwatch.models.timeseries.regression import coefficient_name
from tailwatch.models.timeseries.results import Caution, ChiSquareTest, Coefficient, Range
from tailwatch.models.timeseries.statistics import Description
from tailwatch.models.var.model import VarModel, check_covariance
from tailwatch.record import Record
from tailwatch.series import Frequency, StoredSeries


class SectorEffect(Record):
    """Of one more unit of a macro variable, at the sector's average rate and in its unit."""

    coefficient: float
    """The sum over the variable's lags, on the logit scale."""
    coefficient_se: float
    direct: float
    """Through those lags alone."""
    long_run: float | None
    """If the rise lasts, and the own lags have carried it on. Empty if they are unstable."""


class SectorEquation(Record):
    """Rates are on the series' own basis, which `unit` names."""

    basis: Basis
    unit: str
    floor: float | None
    observations: int
    r_squared: float
    adjusted_r_squared: float
    sigma: float
    """The residuals' standard deviation, on the logit scale."""
    persistence: float
    """The largest root of the own lags, in modulus. From 1 on, the equation is unstable."""
    periods: tuple[str, ...]
    """Those fitted."""
    actual: list[float]
    fitted: list[float]
    """The median one period ahead."""
    marginal_effects: dict[str, SectorEffect]
    fitted_ranges: dict[str, Range]
    """The values of each macro variable that this equation has seen."""
    statistics: Description
    residuals: Description
    serial_correlation: ChiSquareTest | None
    rates: StoredSeries
    """The whole history, before any floor."""
    logits: StoredSeries
    """The whole history as the equation takes it: the logit of the fraction per period."""


class SectorMacroModel(Record):
    kind: Literal["sector-macro"] = "sector-macro"
    format_version: Literal[1] = 1
    observations: int
    """The periods in which at least one sector was fitted."""
    converged: bool = True
    """Least squares has a closed form."""
    log_likelihood: float
    """Of the sectors' logits given the economy, under `covariance`. The VAR has its own."""
    coefficients: dict[str, Coefficient]
    """As "sector:term", on the logit scale. The VAR has its own."""
    covariance: list[list[float]]
    """Of the residuals, in the order of the sectors, after shrinkage. Draws are made from it."""
    residual_correlations: list[list[float | None]]
    """As observed. Empty for a pair with too few periods in common."""
    shrinkage: float
    spec: SectorMacroSpec
    frequency: Frequency
    sectors: dict[str, SectorEquation]
    macro: VarModel
    notices: tuple[str, ...]
    warnings: tuple[Caution, ...]
    """The VAR's are included, as are its notices."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        spec = self.spec
        keys = {coefficient_name(s.name, term) for s in spec.rates for term in spec.terms_of(s)}
        if keys != set(self.coefficients) or set(self.sectors) != set(spec.sector_names):
            raise ValueError("the sectors or their coefficients are not those of the spec")
        if self.macro.spec != spec.var_spec():
            raise ValueError("the macro VAR is not that of the spec")
        check_covariance(self.covariance, len(spec.rates))
        return self

    def estimates(self, sector: Sector) -> Floats:
        """In the order of the spec's terms: the intercept, the own lags, the regressors."""
        keys = (coefficient_name(sector.name, term) for term in self.spec.terms_of(sector))
        return np.array([self.coefficients[key].estimate for key in keys])
