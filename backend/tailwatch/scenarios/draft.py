"""A scenario's fixed cells and messages, as they are gathered."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError, Problem
from tailwatch.models.fitting import FittedModel
from tailwatch.models.hazard.economy import HazardEconomy
from tailwatch.models.hazard.model import HazardModel
from tailwatch.models.sector_macro import SectorMacroModel
from tailwatch.models.timeseries.results import Caution
from tailwatch.models.timeseries.variables import Variable
from tailwatch.models.var.dynamics import Cell, Fixed, Mode
from tailwatch.models.var.system import VarSystem
from tailwatch.models.vecm.model import VecmModel
from tailwatch.series import format_period
from tailwatch.series.periods import Ordinals
from tailwatch.spec import suggest

MacroModel: TypeAlias = VarSystem | VecmModel | SectorMacroModel | HazardEconomy
ScenarioModel: TypeAlias = MacroModel | FittedModel
"""A hazard model needs macro terms, and some kinds are refused."""
Origin: TypeAlias = Literal["path", "replay", "worst-move", "shock"]


def with_var(model: ScenarioModel) -> MacroModel:
    """A hazard model has its VAR fitted here, so call this once before using it often."""
    if isinstance(model, HazardModel):
        return HazardEconomy.of(model)
    if not isinstance(model, MacroModel):
        raise InputError(f"A {model.kind} model has no economy for a scenario to move.")
    return model


def var_of(model: ScenarioModel) -> VarSystem:
    ready = with_var(model)
    return ready if isinstance(ready, VarSystem) else ready.macro


def variable_of(model: VarSystem, name: str, option: str) -> Variable:
    variables = {each.name: each for each in model.spec.all_variables}
    if name not in variables:
        cause = f'The model has no variable "{name}"; {suggest(name, variables)}'
        raise InputError(
            Problem(cause=cause, code="unknown_variable", option=option, choices=tuple(variables))
        )
    return variables[name]


@dataclass
class Draft:
    model: VarSystem
    start: int
    horizon: int
    cells: dict[Cell, Fixed] = field(default_factory=dict)
    origins: dict[Cell, Origin] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)
    warnings: list[Caution] = field(default_factory=list)

    @property
    def end(self) -> int:
        """The horizon's last period."""
        return self.start + self.horizon - 1

    def period(self, ordinal: int) -> str:
        return format_period(self.model.frequency, ordinal)

    def warn(self, code: str, message: str, subject: str | None = None) -> None:
        self.warnings.append(Caution(code=code, message=message, subject=subject))

    def fix(
        self, name: str, ordinals: Ordinals, values: Floats, mode: Mode, origin: Origin
    ) -> None:
        """NaN fixes nothing, and neither does a value after the horizon."""
        kept = ~np.isnan(values) & (ordinals <= self.end)
        for ordinal, value in zip(ordinals[kept].tolist(), values[kept].tolist(), strict=True):
            if self.origins.get((name, ordinal)) in ("shock", "worst-move"):
                raise InputError(f'"{name}" is shocked twice in {self.period(ordinal)}.')
            self.cells[name, ordinal] = Fixed(value, mode)
            self.origins[name, ordinal] = origin
