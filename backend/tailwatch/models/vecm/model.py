"""A fitted VECM. It holds its data, so it forecasts with nothing else at hand."""

from typing import Literal

import numpy as np

from tailwatch.models.timeseries.results import Caution
from tailwatch.models.timeseries.statistics import Description
from tailwatch.models.vecm.levels import LevelsVar, in_levels
from tailwatch.models.vecm.spec import VecmSpec
from tailwatch.record import Record
from tailwatch.series import Frequency, Series, StoredSeries, parse_period


class VecmModel(Record):
    kind: Literal["vecm"] = "vecm"
    format_version: Literal[1] = 1
    observations: int
    converged: bool = True
    """Reduced-rank regression has a closed form."""
    spec: VecmSpec
    frequency: Frequency
    periods: tuple[str, ...]
    """Those fitted."""
    trend_origin: str
    """The period in which any trend is 0."""
    relations: list[list[float]]
    """β: a row for each variable and any restricted term, a column for each relation."""
    adjustment: list[list[float]]
    """α: a row for each equation, a column for each relation."""
    short_run: list[list[float]]
    """A row for each equation: the unrestricted terms, then the differences lag after lag."""
    covariance: list[list[float]]
    """Of the innovations, in the order of the variables, corrected for degrees of freedom."""
    statistics: dict[str, Description]
    """Of each variable in the periods fitted."""
    data: dict[str, StoredSeries]
    """Each variable's whole history, after its steps."""
    sources: dict[str, StoredSeries]
    """The series that the variables are made from."""
    notices: tuple[str, ...]
    warnings: tuple[Caution, ...]

    def history(self) -> dict[str, Series]:
        return {name: self.data[name].to_series() for name in self.spec.names}

    @property
    def macro(self) -> LevelsVar:
        long_run = np.array(self.adjustment) @ np.array(self.relations).T
        matrix, slope = in_levels(self.spec, long_run, np.array(self.short_run))
        return LevelsVar(
            spec=self.spec.in_levels(),
            frequency=self.frequency,
            covariance=self.covariance,
            statistics=self.statistics,
            data=self.data,
            sources=self.sources,
            matrix=matrix.tolist(),
            slope=slope.tolist(),
            origin=parse_period(self.frequency, self.trend_origin),
        )
