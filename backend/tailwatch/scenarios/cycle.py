"""A credit-cycle model's default measure under a scenario, as a rate."""

from contextlib import suppress

import numpy as np

from tailwatch.errors import InputError
from tailwatch.models.timeseries.results import Caution, Fan, Quantile, optional
from tailwatch.models.var.dynamics import Fixed, MacroLaw, macro_law
from tailwatch.models.var.forecasts import beyond, variable_fan
from tailwatch.models.vecm import VecmModel
from tailwatch.models.vecm.measure import Measure, read_measure
from tailwatch.models.vecm.world import beyond_bounds
from tailwatch.record import Record
from tailwatch.series.periods import Ordinals, format_period

_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(32)
NOTABLE_GAP = 0.1
"""In log odds: about a tenth of the PD."""


class MeasurePath(Record):
    """In per cent."""

    variable: str
    history: list[float | None]
    fan: Fan


def measure_of(model: VecmModel) -> Measure | None:
    """None if it cannot be read as a rate. Scenarios do without; a stress test says why."""
    with suppress(InputError):
        return read_measure(model.spec, model.history()[model.spec.measure_name])
    return None


def measure_path(measure: Measure, law: MacroLaw, earlier: Ordinals) -> MeasurePath:
    name = measure.variable
    centre, spread = law.centre(name, law.horizon), law.spread(name, law.horizon)
    mean = measure.rate(centre[:, None] + spread[:, None] * _NODES) @ _WEIGHTS / _WEIGHTS.sum()
    quantiles = [
        Quantile(level=each.level, values=measure.rate(np.array(each.values)).tolist())
        for each in variable_fan(law, name).quantiles
    ]
    return MeasurePath(
        variable=name,
        history=optional(measure.rate(law.history[name].at(earlier))),
        fan=Fan(mean=mean.tolist(), quantiles=quantiles),
    )


def cycle_warnings(model: VecmModel, law: MacroLaw, said: list[Caution]) -> list[Caution]:
    """Trending levels leave their fitted range as a rule, so only the measure's is watched."""
    name, measure = model.spec.measure_name, measure_of(model)
    return [
        *(each for each in said if (each.code, each.subject) != ("missing_variable", name)),
        *(_milder_as_imposed(model, measure, law) if measure else ()),
        *beyond(law, name, model.macro.fitted_range(name), "the fit"),
        *(beyond_bounds(measure, law) if measure else ()),
        *model.warnings,
    ]


def _milder_as_imposed(model: VecmModel, measure: Measure, law: MacroLaw) -> list[Caution]:
    """A VECM has no same-period terms, so an imposed slump can pass the measure by."""
    name, cells = (
        measure.variable,
        {at: Fixed(c.value, "conditional") for at, c in law.cells.items()},
    )
    if cells == law.cells:
        return []
    try:
        other = macro_law(model.macro, law.start, len(law.horizon), cells)
    except InputError:
        return []
    imposed, conditional = (each.centre(name, law.horizon) for each in (law, other))
    gap = measure.logit(conditional) - measure.logit(imposed)
    if gap.max() < NOTABLE_GAP:
        return []
    at = int(gap.argmax())
    message = (
        f'Imposed values reach "{name}" only through its lags. Read as conditional, the scenario '
        f"is more severe: the median is {measure.rate(conditional)[at]:.3g}% rather than "
        f"{measure.rate(imposed)[at]:.3g}% in {format_period(model.frequency, law.start + at)}."
    )
    return [Caution(code="milder_as_imposed", message=message, subject=name)]
