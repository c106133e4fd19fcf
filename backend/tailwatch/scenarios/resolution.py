"""A scenario's paths as a chart and a grid show them."""

from typing import Literal

import numpy as np

from tailwatch.models.sector_macro import SectorMacroModel
from tailwatch.models.sector_macro.basis import Basis
from tailwatch.models.sector_macro.dynamics import SectorLaw
from tailwatch.models.sector_macro.rates import mean_rate, rate_fan
from tailwatch.models.timeseries.results import Caution, Fan, Range, optional
from tailwatch.models.var.dynamics import Mode, macro_law
from tailwatch.models.var.forecasts import variable_fan
from tailwatch.models.vecm import VecmModel
from tailwatch.record import Record
from tailwatch.scenarios.cycle import MeasurePath, measure_of, measure_path
from tailwatch.scenarios.draft import (
    MacroModel,
    Origin,
    ScenarioModel,
    var_of,
    variable_of,
    with_var,
)
from tailwatch.scenarios.law import ScenarioLaw, natural_horizon, scenario_law
from tailwatch.scenarios.shocks import basis_in_words
from tailwatch.scenarios.spec import Scenario
from tailwatch.scenarios.timing import common_start
from tailwatch.series import Frequency
from tailwatch.series.periods import Ordinals, format_periods

YEARS_OF_HISTORY = 6


class FixedCell(Record):
    value: float
    mode: Mode
    origin: Origin


class VariablePath(Record):
    unit: str | None
    basis: str
    """What a shock's values must be in."""
    exogenous: bool
    history: list[float | None]
    """In the `earlier_periods`, as observed."""
    filled: list[float | None]
    """In the `earlier_periods`: the centre that stands in where the history has ended."""
    fan: Fan
    baseline: list[float]
    fixed: list[FixedCell | None]
    """Empty where the model fills the period in."""
    fitted_range: Range
    """What the VAR has seen."""


class SectorPath(Record):
    """Rates are on the series' own basis, which `unit` names."""

    unit: str
    basis: Basis
    history: list[float | None]
    fan: Fan
    cumulative: list[float] | None
    """The running sum of the mean rates, as a fraction of a constant balance. Arrears, which are
    a stock, have none."""
    lgd: float | None


class Resolution(Record):
    format_version: Literal[1] = 1
    name: str
    frequency: Frequency
    earlier_periods: tuple[str, ...]
    periods: tuple[str, ...]
    variables: dict[str, VariablePath]
    sectors: dict[str, SectorPath]
    measure: MeasurePath | None = None
    """A credit-cycle model's."""
    notices: tuple[str, ...]
    warnings: tuple[Caution, ...]


def resolve(
    model: ScenarioModel,
    scenario: Scenario,
    horizon: int | None = None,
    *,
    start: str | None = None,
) -> Resolution:
    model = with_var(model)
    start = start or common_start(model, [scenario])
    horizon = natural_horizon(model, [scenario], start) if horizon is None else horizon
    return resolution_of(model, scenario.name, scenario_law(model, scenario, horizon, start=start))


def resolution_of(model: MacroModel, scenario_name: str, law: ScenarioLaw) -> Resolution:
    macro, var = law.macro, var_of(model)
    baseline = macro_law(var, macro.start, len(law.periods))
    earliest = min(macro.start - YEARS_OF_HISTORY * var.frequency.per_year, macro.ordinals[0] - 1)
    earlier = np.arange(earliest, macro.start)
    variables = {}
    for name, series in macro.history.items():
        observed = series.at(earlier)
        variables[name] = VariablePath(
            unit=series.unit,
            basis=basis_in_words(var, variable_of(var, name, "variable")),
            exogenous=name not in var.spec.names,
            history=optional(observed),
            filled=optional(np.where(np.isnan(observed), macro.centre(name, earlier), np.nan)),
            fan=variable_fan(macro, name),
            baseline=baseline.centre(name, macro.horizon).tolist(),
            fixed=[_cell(law, name, ordinal) for ordinal in macro.horizon.tolist()],
            fitted_range=var.fitted_range(name),
        )
    sectors = {}
    if isinstance(model, SectorMacroModel) and law.sectors:
        sectors = _sector_paths(model, law.sectors, law.lgd, earlier)
    measure = measure_of(model) if isinstance(model, VecmModel) else None
    return Resolution(
        name=scenario_name,
        frequency=var.frequency,
        earlier_periods=format_periods(var.frequency, earlier),
        periods=law.periods,
        variables=variables,
        sectors=sectors,
        measure=measure_path(measure, macro, earlier) if measure else None,
        notices=law.notices,
        warnings=law.warnings,
    )


def _cell(law: ScenarioLaw, name: str, ordinal: int) -> FixedCell | None:
    fixed = law.fixed.get((name, ordinal))
    if fixed is None:
        return None
    return FixedCell(value=fixed.value, mode=fixed.mode, origin=law.origins[name, ordinal])


def _sector_paths(
    model: SectorMacroModel, law: SectorLaw, lgd: dict[str, float], earlier: Ordinals
) -> dict[str, SectorPath]:
    paths = {}
    for column, name in enumerate(model.spec.sector_names):
        equation = model.sectors[name]
        centre, spread = law.world.centre[:, column], law.world.spread[:, column]
        is_flow = equation.basis.measure != "arrears"
        paths[name] = SectorPath(
            unit=equation.unit,
            basis=equation.basis,
            history=optional(equation.rates.to_series().at(earlier)),
            fan=rate_fan(centre, spread, equation.basis.factor(model.frequency)),
            cumulative=np.cumsum(mean_rate(centre, spread)).tolist() if is_flow else None,
            lgd=lgd.get(name),
        )
    return paths
