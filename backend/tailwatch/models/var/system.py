"""What forecasts and scenarios need of a model: a VAR in levels, and its data."""

from abc import abstractmethod

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.models.timeseries.results import Range
from tailwatch.models.timeseries.statistics import Description
from tailwatch.models.var.spec import VarSpec
from tailwatch.record import Record
from tailwatch.series import Frequency, Series, StoredSeries
from tailwatch.series.periods import Ordinals


class VarSystem(Record):
    spec: VarSpec
    frequency: Frequency
    covariance: list[list[float]]
    """Of the innovations, in the order of the variables, corrected for degrees of freedom."""
    statistics: dict[str, Description]
    """Of each variable in the periods fitted."""
    data: dict[str, StoredSeries]
    """Each variable's whole history, after its steps."""
    sources: dict[str, StoredSeries]
    """The series that the variables are made from."""

    @abstractmethod
    def estimates(self) -> Floats:
        """(equations, the spec's terms)"""

    def trend(self, ordinals: Ordinals) -> Floats:
        """(periods, equations): what time itself adds."""
        return np.zeros((len(ordinals), len(self.spec.names)))

    def history(self) -> dict[str, Series]:
        return {name: self.data[name].to_series() for name in self.spec.all_names}

    def fitted_range(self, variable: str) -> Range:
        seen = self.statistics[variable]
        return Range(lowest=seen.lowest, highest=seen.highest)
