"""Values typed in for one variable."""

import numpy as np

from tailwatch.errors import InputError, Problem
from tailwatch.models.timeseries.sample import in_words
from tailwatch.models.timeseries.variables import Variable
from tailwatch.models.var.dynamics import MacroLaw, Mode
from tailwatch.models.var.system import VarSystem
from tailwatch.scenarios.draft import Draft, variable_of
from tailwatch.scenarios.spec import Shock
from tailwatch.series import parse_period
from tailwatch.series.steps.change import Growth


def lay_shock(draft: Draft, shock: Shock, option: str, mode: Mode, reference: MacroLaw) -> None:
    """`reference` is the law that deviations are measured from."""
    name, frequency = shock.variable, draft.model.frequency
    basis = basis_in_words(draft.model, variable_of(draft.model, name, f"{option}.variable"))
    if shock.basis not in (None, basis):
        cause = (
            f'The shock to "{name}" was written for another basis ({shock.basis}) than this model '
            f"has ({basis}). Write it anew, or say that its values hold on this basis."
        )
        raise InputError(
            Problem(cause=cause, code="basis", option=f"{option}.basis", choices=(basis,))
        )
    first = parse_period(frequency, shock.first) if shock.first else draft.start
    values = np.array(shock.values, dtype=np.float64)
    ordinals = (first + np.arange(len(values)))[~np.isnan(values)]
    values = values[~np.isnan(values)]
    if (early := ordinals < draft.start).any():
        raise InputError(
            f'"{name}" is shocked in {in_words(frequency, ordinals[early])}, before the start in '
            f"{draft.period(draft.start)}. Move the shock, or leave its first period empty."
        )
    if (late := ordinals > draft.end).any():
        where = in_words(frequency, ordinals[late])
        message = f'The shock to "{name}" in {where} is after the horizon, and is not used.'
        draft.warn("beyond_horizon", message, name)
        ordinals, values = ordinals[~late], values[~late]
    if shock.given_as == "deviation":
        values = values + reference.centre(name, ordinals)
    elif shock.given_as == "change":
        values = values + reference.centre(name, np.array([draft.start - 1]))
    if np.isnan(values).any():
        raise InputError(f'"{name}" has no value just before the start to measure a change from.')
    draft.fix(name, ordinals, values, mode, "shock")


def basis_in_words(model: VarSystem, variable: Variable) -> str:
    """Tells a level from its change, and one kind of growth from another."""
    steps = [
        f"{each.kind} ({each.over}, {each.method})" if isinstance(each, Growth) else each.kind
        for each in variable.steps
        if not each.kind.startswith("frequency")
    ]
    unit = model.data[variable.name].unit
    return "; ".join(
        [model.frequency.value, *(steps or ["as in its series"]), *([unit] if unit else [])]
    )
