"""A credit-cycle model's default measure under a scenario, as a rate."""

from contextlib import suppress

import numpy as np

from tailwatch.errors import InputError
from tailwatch.models.timeseries.results import Caution, Fan, Quantile, optional
from tailwatch.models.var.dynamics import MacroLaw
from tailwatch.models.var.forecasts import beyond, variable_fan
from tailwatch.models.vecm import VecmModel
from tailwatch.models.vecm.measure import UNREAD, Measure, read_measure
from tailwatch.models.vecm.world import beyond_bounds, milder_as_imposed
from tailwatch.record import Record
from tailwatch.series.periods import Ordinals

_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(32)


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
        *(milder_as_imposed(model.macro, measure, law) if measure else ()),
        *beyond(law, name, model.macro.fitted_range(name), "the fit"),
        *(beyond_bounds(measure, law) if measure else ()),
        *(each for each in model.warnings if each.code != UNREAD or not measure),
    ]
