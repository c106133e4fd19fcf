"""The six shocks of Forssén and Radomski (2009), on the basis of a model's own variables."""

import math
import re
from typing import Literal, get_args

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError, Problem
from tailwatch.models.timeseries.variables import Variable
from tailwatch.models.var.dynamics import Mode, first_unknown
from tailwatch.models.var.system import VarSystem
from tailwatch.scenarios.draft import ScenarioModel, var_of, variable_of
from tailwatch.scenarios.readings import is_change, supervisory_column
from tailwatch.scenarios.shocks import basis_in_words
from tailwatch.scenarios.spec import Scenario, Shock
from tailwatch.series import Frequency, basis_of, format_period, scale_of
from tailwatch.series.steps.change import Difference, Growth
from tailwatch.series.units import SCALE_WORDS, WHOLE, RateScale
from tailwatch.spec import Spec

QUARTERLY_GROWTH, RATE_RISE = -0.025, 0.015
QUARTERS = {"Moderate": 1, "Extreme": 4}

GrowthOver = Literal["period", "annualised", "yearly"]

_NAMES = {
    "growth": r"gdp|\bbnp\b|gross domestic",
    "rate": r"^(real |short |policy |repo )?rate$|interest|policy rate|repo|treasury|ibor\b|tb3ms",
}
_KEEP_THE_UNIT = {"frequency-down", "frequency-up", "real-rate", "spread", "lag"}


class PresetSpec(Spec):
    """What is left empty is read from the model, or asked."""

    growth: str | None = None
    """The variable that is GDP growth."""
    rate: str | None = None
    """The variable that is the interest rate, or its change."""
    growth_in: RateScale | None = None
    growth_over: GrowthOver | None = None
    rate_in: RateScale | None = None
    mode: Mode = "imposed"


def standard_scenarios(model: ScenarioModel, spec: PresetSpec | None = None) -> list[Scenario]:
    """GDP falls 2.5% a quarter, the rate rises 1.5 points, or both; for one quarter, or four."""
    spec, macro = spec or PresetSpec(), var_of(model)
    if Frequency.QUARTERLY.is_finer_than(macro.frequency):
        raise InputError(f"The presets last quarters, and the model is {macro.frequency}.")
    growth, rate = _pick(macro, spec.growth, "growth"), _pick(macro, spec.rate, "rate")
    if growth == rate:
        raise InputError(f'"{rate.name}" cannot be both GDP growth and the interest rate.')
    scenarios = []
    for severity, quarters in QUARTERS.items():
        periods = quarters * 3 // macro.frequency.months
        fall = _fall(macro, growth, spec, periods)
        rise = _rise(macro, rate, spec, periods)
        lasting = "for one quarter" if quarters == 1 else f"for {quarters} quarters"
        for name, parts in (
            ("GDP shock", [fall]),
            ("rate shock", [rise]),
            ("GDP and rate shock", [fall, rise]),
        ):
            scenarios.append(
                Scenario(
                    name=f"{severity} {name}",
                    description=" ".join(text.replace("{lasting}", lasting) for _, text in parts),
                    mode=spec.mode,
                    shocks=tuple(_with_basis(macro, shock) for shock, _ in parts),
                )
            )
    return scenarios


def _with_basis(model: VarSystem, shock: Shock) -> Shock:
    basis = basis_in_words(model, variable_of(model, shock.variable, "variable"))
    return shock.model_copy(update={"basis": basis})


def _pick(model: VarSystem, chosen: str | None, role: str) -> Variable:
    if chosen:
        return variable_of(model, chosen, role)
    found = [
        each
        for each in model.spec.all_variables
        for names in [(each.name.casefold(), each.source_name.casefold())]
        if any(re.search(_NAMES[role], name.replace("_", " ")) for name in names)
    ]
    if len(found) != 1:
        what = "GDP growth" if role == "growth" else "the interest rate"
        raise _ask(
            f"Say which variable is {what}. If none is, the presets do not apply.",
            role,
            model.spec.all_names,
        )
    return found[0]


def _fall(
    model: VarSystem, variable: Variable, spec: PresetSpec, periods: int
) -> tuple[Shock, str]:
    name, frequency, unit = variable.name, model.frequency, model.data[variable.name].unit
    step = _growth_step(variable)
    if step is None and variable.steps and {s.kind for s in variable.steps} & {"log", "difference"}:
        raise InputError(f'"{name}" is not a growth rate. Make it with a growth step.')
    if step is None and not (scale_of(unit) or spec.growth_in or is_change(model, variable)):
        raise _ask(
            f'If "{name}" is a growth rate, say whether it is in per cent or a fraction. If it is '
            "a level, give it a growth step in the model.",
            "growth_in",
            tuple(WHOLE),
        )
    scale: RateScale | None = step.result_in if step else scale_of(unit)
    over: GrowthOver | None = step.over if step else _over(unit, frequency)
    if (supervisory_column(model, variable) or "").endswith("growth") and not variable.steps:
        scale, over = "percent", "annualised"
    scale, over = spec.growth_in or scale, spec.growth_over or over
    if scale is None:
        raise _ask(f'Say whether "{name}" is in per cent or a fraction.', "growth_in", tuple(WHOLE))
    if over is None:
        cause = f'Say whether "{name}" is growth on the period before, annualised, or yearly.'
        raise _ask(cause, "growth_over", get_args(GrowthOver))
    in_logs = step.method == "log" if step else "log change" in (unit or "")
    per_period = (QUARTERLY_GROWTH if in_logs else math.log1p(QUARTERLY_GROWTH)) / 3
    per_period *= frequency.months
    if over == "yearly":
        logs = _yearly(model, variable, per_period, periods)
    else:
        logs = np.full(periods, per_period * (frequency.per_year if over == "annualised" else 1))
    values = (logs if in_logs else np.expm1(logs)) * WHOLE[scale]
    basis = {"period": f"per {frequency.noun}", "yearly": "on a year earlier"}.get(over, over)
    text = (
        f'GDP falls 2.5% a quarter {{lasting}}: "{name}", read as {SCALE_WORDS[scale]} {basis}, '
        f"starts at {values[0]:.3g}."
    )
    # Yearly figures hold only for the periods that they were worked out for.
    first = format_period(frequency, first_unknown(model)) if over == "yearly" else None
    return Shock(variable=name, values=tuple(values.tolist()), first=first), text


def _growth_step(variable: Variable) -> Growth | None:
    """The last step if it is growth, or the growth step that a difference of logs amounts to."""
    match variable.steps:
        case (*_, Growth() as step):
            return step
        case (*_, before, Difference(periods=1)) if before.kind == "log":
            return Growth(method="log", result_in="fraction")
    return None


def _over(unit: str | None, frequency: Frequency) -> GrowthOver | None:
    if "year earlier" in (unit or ""):
        return "yearly"
    spans: dict[Frequency | None, GrowthOver] = {
        Frequency.ANNUAL: "annualised",
        frequency: "period",
    }
    return spans.get(basis_of(unit))


def _yearly(model: VarSystem, variable: Variable, per_period: float, periods: int) -> Floats:
    """Growth on a year earlier also holds the periods before the shock, so it needs the level."""
    if not variable.steps or not isinstance(variable.steps[-1], Growth):
        raise InputError(
            f'"{variable.name}" is growth on a year earlier, and one quarter\'s fall cannot be put '
            "in those terms without the level. Make the variable from it with a growth step."
        )
    sources = {name: each.to_series() for name, each in model.sources.items()}
    level = variable.model_copy(update={"steps": variable.steps[:-1]}).build(sources).series
    year = np.log(level.values[-model.frequency.per_year :])
    if np.isnan(year).any() or level.ordinals[-1] + 1 != first_unknown(model):
        raise InputError(f'The level behind "{variable.name}" has a gap in the last year of data.')
    return np.asarray(year[-1] + per_period * np.arange(1, periods + 1) - year[:periods])


def _rise(
    model: VarSystem, variable: Variable, spec: PresetSpec, periods: int
) -> tuple[Shock, str]:
    name, steps = variable.name, list(variable.steps)
    last = steps.pop() if steps and isinstance(steps[-1], Difference) else None
    kinds = {each.kind for each in steps}
    if kinds - _KEEP_THE_UNIT - {"scale", "limit"}:
        raise InputError(f'"{name}" is neither an interest rate nor its change.')
    if not variable.steps and is_change(model, variable):
        raise InputError(
            f'"{name}" looks like a change, not a level. Make it from the interest rate with a '
            "difference step, so that the rise can be put in its terms."
        )
    unit = model.data[name].unit
    scale = spec.rate_in or scale_of((unit or "").removeprefix("change in "))
    if scale is None and supervisory_column(model, variable) and kinds <= _KEEP_THE_UNIT:
        scale = "percent"
    if scale is None:
        raise _ask(f'Say whether "{name}" is in per cent or a fraction.', "rate_in", tuple(WHOLE))
    size = RATE_RISE * WHOLE[scale]
    if isinstance(last, Difference):
        if last.periods != 1:
            raise InputError(f'"{name}" must be the rate, or its change on the period before.')
        shock = Shock(variable=name, values=(size, *[0.0] * (periods - 1)))
        how = f'"{name}", its change, is {size:g} and then 0'
    else:
        shock = Shock(variable=name, values=(size,) * periods, given_as="change")
        how = f'"{name}", read as a level, is {size:g} above its latest value'
    return shock, f"The interest rate is 150 basis points higher {{lasting}}: {how}."


def _ask(cause: str, option: str, choices: tuple[str, ...]) -> InputError:
    return InputError(Problem(cause=cause, code="preset", option=option, choices=choices))
