"""A VECM's data as matrices: differences = levels · β αᵀ + short_run · Γᵀ + residuals."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError
from tailwatch.models.timeseries.variables import build_all, common_frequency
from tailwatch.models.vecm.spec import Deterministic, VecmSpec
from tailwatch.series import Series, align
from tailwatch.series.periods import Ordinals
from tailwatch.series.steps.values import Log, Logit

CONSTANT, TREND = "Intercept", "Trend"
RESTRICTED: dict[Deterministic, tuple[str, ...]] = {
    "none": (),
    "restricted-constant": (CONSTANT,),
    "constant": (),
    "restricted-trend": (TREND,),
    "trend": (),
}
UNRESTRICTED: dict[Deterministic, tuple[str, ...]] = {
    "none": (),
    "restricted-constant": (),
    "constant": (CONSTANT,),
    "restricted-trend": (CONSTANT,),
    "trend": (CONSTANT, TREND),
}


@dataclass(frozen=True, eq=False)
class Design:
    """The complete periods of the sample."""

    ordinals: Ordinals
    origin: int
    """The period in which the trend is 0: the data's first."""
    differences: Floats
    """(periods, variables)"""
    levels: Floats
    """(periods, variables and any restricted term), the variables a period earlier."""
    short_run: Floats
    """(periods, terms): the unrestricted terms, then the differences at each of the lags."""

    def rows(self, chosen: slice) -> "Design":
        parts = (self.differences[chosen], self.levels[chosen], self.short_run[chosen])
        return Design(self.ordinals[chosen], self.origin, *parts)

    def regressors(self, beta: Floats) -> Floats:
        """Given β the model is least squares on these: the relations, then the short-run terms."""
        return np.hstack([self.levels @ beta, self.short_run])


def variables_of(
    spec: VecmSpec, series: Mapping[str, Series], notices: list[str]
) -> dict[str, Series]:
    """After their steps, and all of one frequency."""
    _refuse_second_logarithm(spec, series)
    data = build_all(spec.variables, series, "variables", notices)
    common_frequency(data.values())
    return data


def _refuse_second_logarithm(spec: VecmSpec, series: Mapping[str, Series]) -> None:
    """The step's own advice, to leave those periods missing, would fit the wrong thing."""
    measure = spec.variables[spec.names.index(spec.measure_name)]
    first = next((each for each in measure.steps if each.kind != "frequency-down"), None)
    source = series.get(measure.source_name)
    if source is None or not isinstance(first, Log | Logit) or first.outside != "refuse":
        return
    if (negative := int((source.values < 0).sum())) > source.observations / 4:
        raise InputError(
            f'"{measure.source_name}" is negative in {negative:,} of {source.observations:,} '
            "periods. If it is a logarithm or log odds already, take it as it is."
        )


def design_of(spec: VecmSpec, data: Mapping[str, Series]) -> Design:
    panel = align([data[name] for name in spec.names])
    ordinals, origin = panel.ordinals, int(panel.ordinals[0])
    steady = {CONSTANT: np.ones(len(ordinals)), TREND: (ordinals - origin).astype(np.float64)}

    def lagged(lag: int) -> Floats:
        return np.column_stack([spec.usable(data[name], ordinals - lag) for name in spec.names])

    differences = lagged(0) - lagged(1)
    levels = np.column_stack([lagged(1), *(steady[t] for t in RESTRICTED[spec.deterministic])])
    short_run = np.column_stack(
        [
            np.empty((len(ordinals), 0)),
            *(steady[term] for term in UNRESTRICTED[spec.deterministic]),
            *(lagged(lag) - lagged(lag + 1) for lag in spec.lags),
        ]
    )
    rows = spec.covers(panel.frequency, ordinals)
    rows &= ~np.isnan(np.hstack([differences, levels, short_run])).any(axis=1)
    return Design(ordinals[rows], origin, differences[rows], levels[rows], short_run[rows])
