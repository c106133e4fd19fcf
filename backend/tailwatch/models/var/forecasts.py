"""A VAR's forecast from the end of its data."""

import numpy as np

from tailwatch.models.timeseries.results import Caution, Fan, Range, normal_fan
from tailwatch.models.timeseries.sample import in_words
from tailwatch.models.var.dynamics import MacroLaw, first_unknown, macro_law
from tailwatch.models.var.system import VarSystem
from tailwatch.record import Record
from tailwatch.series.periods import format_periods


class Forecast(Record):
    periods: tuple[str, ...]
    variables: dict[str, Fan]
    warnings: tuple[Caution, ...]


def forecast(model: VarSystem, horizon: int) -> Forecast:
    law = macro_law(model, first_unknown(model), horizon)
    return Forecast(
        periods=format_periods(model.frequency, law.horizon),
        variables={name: variable_fan(law, name) for name in model.spec.names},
        warnings=law.warnings,
    )


def variable_fan(law: MacroLaw, variable: str) -> Fan:
    return normal_fan(law.centre(variable, law.horizon), law.spread(variable, law.horizon))


def beyond(law: MacroLaw, variable: str, seen: Range, fit: str) -> list[Caution]:
    """A warning if the variable's central path leaves the range that `fit` has seen."""
    centre, frequency = law.centre(variable, law.horizon), law.history[variable].frequency
    excess = np.maximum(seen.lowest - centre, centre - seen.highest)
    outside = law.horizon[excess > 1e-9 * (seen.highest - seen.lowest)]
    if not len(outside):
        return []
    return [
        Caution(
            code="outside_fitted_range",
            message=f'"{variable}" reaches {centre[excess.argmax()]:.4g}, but {fit} has only seen '
            f"{seen.lowest:.4g} to {seen.highest:.4g}. In {in_words(frequency, outside)} the "
            "result is an extrapolation, and may be far off.",
            subject=variable,
            periods=format_periods(frequency, outside),
        )
    ]
