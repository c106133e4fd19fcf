"""A model under a scenario, as the linear law that simulations draw from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError
from tailwatch.models.hazard.economy import HazardEconomy
from tailwatch.models.sector_macro import SectorMacroModel
from tailwatch.models.sector_macro.dynamics import SectorLaw, outside_range, sector_law
from tailwatch.models.timeseries.results import Caution
from tailwatch.models.timeseries.variables import quoted
from tailwatch.models.var.dynamics import Cell, Fixed, MacroLaw, first_unknown, macro_law
from tailwatch.models.var.forecasts import beyond
from tailwatch.models.vecm import VecmModel
from tailwatch.scenarios.cycle import cycle_warnings
from tailwatch.scenarios.draft import Draft, MacroModel, Origin, ScenarioModel, var_of, with_var
from tailwatch.scenarios.episodes import lay_replay, lay_worst_move
from tailwatch.scenarios.paths import lay_path
from tailwatch.scenarios.shocks import lay_shock
from tailwatch.scenarios.spec import Scenario
from tailwatch.scenarios.timing import common_start
from tailwatch.series import parse_period
from tailwatch.series.periods import format_periods
from tailwatch.spec import suggest

LONGEST_NATURAL_HORIZON = 40


@dataclass(frozen=True, eq=False)
class ScenarioLaw:
    """Laws of one model, start and horizon have the same z, so they can share their draws."""

    periods: tuple[str, ...]
    macro: MacroLaw
    sectors: SectorLaw | None
    """A sector-macro model's. Its `world` is the engine's, with the sectors in order."""
    lgd: dict[str, float]
    """For the sectors whose LGD the scenario sets."""
    fixed: dict[Cell, Fixed]
    origins: dict[Cell, Origin]
    notices: tuple[str, ...]
    warnings: tuple[Caution, ...]

    def change_by_variable(self, baseline: "ScenarioLaw") -> dict[str, Floats]:
        """(periods, sectors) for each macro variable. They add up to the change in the centre."""
        if self.sectors is None or baseline.sectors is None or self.periods != baseline.periods:
            raise ValueError("both laws must have sectors, and the same periods")
        change = self.sectors.by_variable - baseline.sectors.by_variable
        return dict(zip(self.macro.history, change, strict=True))


def scenario_laws(
    model: ScenarioModel, scenarios: Sequence[Scenario], horizon: int, *, start: str | None = None
) -> list[ScenarioLaw]:
    """For a comparison: all from one start."""
    model = with_var(model)
    start = start or common_start(model, scenarios)
    return [scenario_law(model, each, horizon, start=start) for each in scenarios]


def natural_horizon(model: ScenarioModel, scenarios: Sequence[Scenario], start: str) -> int:
    """As far as any of the scenarios fixes a value, within limits."""
    model = with_var(model)
    var = var_of(model)
    first, reach = parse_period(var.frequency, start), [var.frequency.per_year]
    baseline = macro_law(var, first, LONGEST_NATURAL_HORIZON)
    for scenario in scenarios:
        draft = Draft(var, first, LONGEST_NATURAL_HORIZON)
        _lay(draft, scenario, baseline, model)
        reach += [ordinal + 1 - first for _, ordinal in draft.cells]
    return max(reach)


def scenario_law(
    model: ScenarioModel, scenario: Scenario, horizon: int, *, start: str | None = None
) -> ScenarioLaw:
    model = with_var(model)
    var = var_of(model)
    first = parse_period(var.frequency, start or common_start(model, [scenario]))
    baseline, draft = macro_law(var, first, horizon), Draft(var, first, horizon)
    _lay(draft, scenario, baseline, model)
    macro = macro_law(var, first, horizon, draft.cells) if draft.cells else baseline
    if first < first_unknown(var):
        draft.warn(
            "history_set_aside",
            f"The start, {draft.period(first)}, lies within the history. Later data is set "
            "aside, but the coefficients are those of the whole fit.",
        )
    if any(each.mode == "conditional" for each in draft.cells.values()):
        draft.notices.append(
            "Conditional values move the other variables at once, and earlier periods too: the "
            "model takes them as news about the whole path."
        )
    sectors = None
    if isinstance(model, SectorMacroModel):
        sectors = sector_law(model, macro)
        ends = {name: each.rates.to_series().ordinals[-1] for name, each in model.sectors.items()}
        if later := [name for name, end in ends.items() if end >= first]:
            draft.notices.append(
                f"The rates of {quoted(later)} are known from {draft.period(first)} on, but the "
                "path uses the model's in their place."
            )
        if draft.cells and model.spec.rates_gap == "project":
            # A scenario that reaches into the gap must not move the point it is measured from.
            sectors = replace(sectors, opening=sector_law(model, baseline).opening)
        draft.warnings += [*outside_range(model, macro, sectors), *sectors.warnings]
        draft.warnings += [each for each in model.warnings if _distorts(each, model)]
    elif isinstance(model, HazardEconomy):
        draft.notices += model.notices
        draft.warnings += model.warnings(macro)
    elif isinstance(model, VecmModel):
        draft.warnings = cycle_warnings(model, macro, draft.warnings)
    else:
        for name in var.spec.all_names:
            draft.warnings += beyond(macro, name, var.fitted_range(name), "the VAR")
    lgd = _lgd(draft, scenario, model)
    return ScenarioLaw(
        periods=format_periods(var.frequency, np.arange(first, first + horizon)),
        macro=macro,
        sectors=sectors,
        lgd=lgd,
        fixed=draft.cells,
        origins=draft.origins,
        notices=tuple(dict.fromkeys(draft.notices)),
        warnings=tuple(dict.fromkeys([*draft.warnings, *macro.warnings])),
    )


def _distorts(warning: Caution, model: SectorMacroModel) -> bool:
    """Whether a fault of the fit can make a stress look harmless, and so follows it everywhere."""
    if warning.code == "influential_periods":
        return warning.subject in model.sectors
    return warning.code in ("wrong_sign", "weak_macro_link", "unstable", "doubtful_basis")


def _lay(draft: Draft, scenario: Scenario, baseline: MacroLaw, model: MacroModel) -> None:
    if scenario.path:
        lay_path(draft, scenario.path, scenario.mode)
    if scenario.replay:
        lay_replay(draft, scenario.replay, scenario.mode, baseline)
    reference = baseline
    if draft.cells and scenario.shocks:
        reference = macro_law(draft.model, draft.start, draft.horizon, draft.cells)
    for index, move in enumerate(scenario.worst_moves):
        mode = move.mode or scenario.mode
        lay_worst_move(draft, move, f"worst_moves.{index}", mode, baseline, model)
    for index, shock in enumerate(scenario.shocks):
        lay_shock(draft, shock, f"shocks.{index}", shock.mode or scenario.mode, reference)


def _lgd(draft: Draft, scenario: Scenario, model: MacroModel) -> dict[str, float]:
    # These runs read the LGD themselves, since a portfolio may bring segments of its own.
    if scenario.lgd is None or isinstance(model, HazardEconomy | VecmModel):
        return {}
    if not isinstance(model, SectorMacroModel):
        draft.notices.append("A VAR has no sectors, so the scenario's LGD is not used.")
        return {}
    lgd, sectors = scenario.lgd, model.sectors
    given = lgd if isinstance(lgd, dict) else dict.fromkeys(sectors, lgd)
    for name in given:
        if name not in sectors:
            raise InputError(f'lgd: the model has no sector "{name}"; {suggest(name, sectors)}')
    if losses := [name for name in given if sectors[name].basis.measure == "loss"]:
        draft.notices.append(
            f"The rates of {quoted(losses)} are losses, which hold the LGD already. There the "
            "scenario's LGD applies only to rows that start from their own PDs."
        )
    return given
