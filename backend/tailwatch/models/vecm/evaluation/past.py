"""What was known at each origin of a rolling evaluation."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError
from tailwatch.models.timeseries.variables import build_all, common_frequency
from tailwatch.models.vecm.design import Design, design_of
from tailwatch.models.vecm.evaluation.splicing import ended_before
from tailwatch.models.vecm.spec import VecmSpec
from tailwatch.series import Series, align, parse_period
from tailwatch.series.periods import Ordinals, first_days

# Listed this way round so that a new kind of step is taken to look ahead until it is added.
_ONLY_LOOK_BACK = {"log", "logit", "difference", "growth", "lag", "spread", "real-rate", "ratio"}
_ONLY_LOOK_BACK |= {"sum", "scale", "limit", "fill-zero", "frequency-down"}


class Past:
    def __init__(self, spec: VecmSpec, sources: Mapping[str, Series]) -> None:
        self.spec, self.sources = spec, sources
        self.data = build_all(spec.variables, sources, "variables", [])
        self.frequency = common_frequency(self.data.values())
        self.first = int(align(list(self.data.values())).ordinals[0])
        self.last = int(self.data[spec.measure_name].ordinals[-1])
        """The last period with an outcome to score."""
        if spec.last is not None:
            self.last = min(self.last, parse_period(self.frequency, spec.last))
        self.outcomes = self._table(self.data, self.last)
        self.looking_ahead = [
            each
            for each in spec.variables
            if any(step.kind not in _ONLY_LOOK_BACK for step in each.steps)
        ]
        """These are made anew at each origin, from the periods of their sources that had ended."""
        self._remade: dict[int, dict[str, Series]] = {}
        self._designs: dict[tuple[int, ...], Design] = {}

    def design(self, spec: VecmSpec) -> Design:
        """Of the whole sample, for the spec with any lags."""
        if spec.lags not in self._designs:
            self._designs[spec.lags] = design_of(spec, self.data)
        return self._designs[spec.lags]

    def data_at(self, origin: int) -> dict[str, Series]:
        if origin not in self._remade:
            day = int(first_days(self.frequency, np.array(origin + 1)))
            known = {name: ended_before(each, day) for name, each in self.data.items()}
            for variable in self.looking_ahead:
                cut = {name: ended_before(self.sources[name], day) for name in variable.needs()}
                try:
                    known[variable.name] = ended_before(variable.build(cut).series, day)
                except InputError:  # The whole of it could be made, so it is too short as yet.
                    known[variable.name] = replace(
                        known[variable.name], values=known[variable.name].values * np.nan
                    )
            self._remade[origin] = known
        return self._remade[origin]

    def known(self, origin: int) -> Floats:
        """(periods from the first up to the origin, variables)"""
        if self.looking_ahead:
            return self._table(self.data_at(origin), origin)
        return self.outcomes[: origin + 1 - self.first]

    def after(self, origins: Ordinals, horizon: int) -> Floats:
        """(origins, horizon, variables): the outcomes, with NaN where there are none."""
        padded = np.vstack([self.outcomes, np.full((horizon, len(self.data)), np.nan)])
        rows = (origins - self.first)[:, None] + np.arange(1, horizon + 1)
        return np.asarray(padded[rows])

    def _table(self, data: Mapping[str, Series], last: int) -> Floats:
        ordinals = np.arange(self.first, last + 1)
        return np.column_stack([data[name].at(ordinals) for name in self.spec.names])
