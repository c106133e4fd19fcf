"""Fit up to a date, run forward on the actual economy, and compare with what happened."""

from collections.abc import Callable, Mapping
from typing import Literal

import numpy as np
from pydantic import Field
from scipy import special

from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError
from tailwatch.models.sector_macro.dynamics import outside_range, sector_law
from tailwatch.models.sector_macro.estimation import fit_until
from tailwatch.models.sector_macro.model import SectorEquation, SectorMacroModel
from tailwatch.models.sector_macro.rates import mean_rate, over_horizon, rate_fan, read_rates
from tailwatch.models.sector_macro.spec import SectorMacroSpec
from tailwatch.models.timeseries.results import Caution, Coefficient, Fan, optional
from tailwatch.models.timeseries.sample import in_words
from tailwatch.models.var.dynamics import MOST_PERIODS, Cell, Fixed, macro_law
from tailwatch.record import Record
from tailwatch.series import Series, parse_period
from tailwatch.series.periods import Ordinals, format_periods
from tailwatch.spec import Spec

TOTAL_LEVELS = (0.01, 0.05, 0.5, 0.95, 0.99)
BATCHES, BATCH_DRAWS = 20, 2500


class BacktestSpec(Spec):
    last: str
    """The last period that the fit may see."""
    horizon: int = Field(default=9, ge=1, le=MOST_PERIODS)
    seed: int = Field(default=1, ge=0)
    """For the totals' quantiles, the only figures that are simulated."""


class SimulatedQuantile(Record):
    level: float
    value: float
    se: float


class Total(Record):
    """Over the periods with an outcome, as a fraction of a constant balance.

    Flows are added up. Arrears, which are a stock, are averaged.
    """

    predicted: float
    """The mean."""
    actual: float
    no_change: float
    quantiles: list[SimulatedQuantile]


class SectorBacktest(Record):
    """The paths are on the series' own basis, which `unit` names."""

    unit: str
    fan: Fan
    actual: list[float | None]
    no_change: float
    """The last rate that the fit saw."""
    periods_outside: int
    """How often the outcome fell outside the central 95% of the fan."""
    total: Total


class Backtest(Record):
    format_version: Literal[1] = 1
    spec: BacktestSpec
    periods: tuple[str, ...]
    sectors: dict[str, SectorBacktest]
    mean_absolute_error: float
    """Of the totals, across the sectors: 0.01 is one point."""
    no_change_error: float
    """The same for the forecast that rates stay where they were."""
    coefficients: dict[str, Coefficient]
    notices: tuple[str, ...]
    warnings: tuple[Caution, ...]


def backtest(
    spec: SectorMacroSpec,
    series: Mapping[str, Series],
    options: BacktestSpec,
    *,
    progress: Callable[[float], None] | None = None,
) -> Backtest:
    model = fit_until(spec, series, options.last)
    if progress:
        progress(0.5)
    start = parse_period(model.frequency, options.last) + 1
    ordinals = np.arange(start, start + options.horizon)
    macro = macro_law(model.macro, start, options.horizon, _actual_economy(model, ordinals))
    law = sector_law(model, macro)
    outcomes, rng = read_rates(spec, series), np.random.default_rng(options.seed)
    sectors, notices = {}, list(model.notices)
    warnings = [*outside_range(model, macro, law), *law.warnings, *macro.warnings]
    for column, name in enumerate(spec.sector_names):
        actual = outcomes[name].observed.at(ordinals)
        if np.isnan(actual).all():
            raise InputError(f'"{name}" has no rate in {in_words(model.frequency, ordinals)}.')
        if np.isnan(actual).any():
            where = in_words(model.frequency, ordinals[np.isnan(actual)])
            notices.append(f'"{name}" has no rate in {where}, which its totals leave out.')
        centre, loadings = law.world.centre[:, column], law.world.loadings[:, :, column]
        sectors[name] = result = _compare(model.sectors[name], centre, loadings, actual, rng)
        warnings += _missed(name, result.total)
    totals = [each.total for each in sectors.values()]
    return Backtest(
        spec=options,
        periods=format_periods(model.frequency, ordinals),
        sectors=sectors,
        mean_absolute_error=np.mean([abs(each.predicted - each.actual) for each in totals]),
        no_change_error=np.mean([abs(each.no_change - each.actual) for each in totals]),
        coefficients=model.coefficients,
        notices=tuple(notices),
        warnings=(*warnings, *model.warnings),
    )


def _missed(name: str, total: Total) -> list[Caution]:
    lowest, highest = total.quantiles[0], total.quantiles[-1]
    if lowest.value <= total.actual <= highest.value:
        return []
    side, bound = ("above", highest) if total.actual > highest.value else ("below", lowest)
    message = (
        f'"{name}": the outcome, {total.actual:.2%}, is {side} the model\'s {bound.level:.0%} '
        f"quantile of {bound.value:.2%}."
    )
    return [Caution(code=f"outcome_{side}_fan", message=message, subject=name)]


def _actual_economy(model: SectorMacroModel, ordinals: Ordinals) -> dict[Cell, Fixed]:
    used = {name for each in model.sectors.values() for name in each.marginal_effects}
    cells = {}
    for name, history in model.macro.history().items():
        values = history.at(ordinals)
        if name in used and np.isnan(values).any():
            raise InputError(
                f'"{name}" has no value in {in_words(model.frequency, ordinals[np.isnan(values)])}'
                ". A backtest needs the actual economy: end the fit earlier or shorten the horizon."
            )
        for ordinal, value in zip(ordinals.tolist(), values.tolist(), strict=True):
            if not np.isnan(value):
                cells[name, ordinal] = Fixed(value, "imposed")
    return cells


def _compare(
    equation: SectorEquation,
    centre: Floats,
    loadings: Floats,
    actual: Floats,
    rng: np.random.Generator,
) -> SectorBacktest:
    basis, seen = equation.basis, ~np.isnan(actual)
    factor, spread = basis.factor(equation.rates.frequency), np.linalg.norm(loadings, axis=0)
    fan, latest = rate_fan(centre, spread, factor), equation.rates.to_series().values[-1]
    # The triangle gives the same law as the loadings, from one normal a period.
    triangle = np.linalg.qr(loadings, mode="r")
    logits = centre + rng.standard_normal((BATCHES, BATCH_DRAWS, len(triangle))) @ triangle
    totals = over_horizon(special.expit(logits[..., seen]), basis)
    quantiles = [
        SimulatedQuantile(
            level=level,
            value=np.quantile(totals, level),
            se=np.quantile(totals, level, axis=1).std(ddof=1) / np.sqrt(BATCHES),
        )
        for level in TOTAL_LEVELS
    ]
    return SectorBacktest(
        unit=equation.unit,
        fan=fan,
        actual=optional(actual),
        no_change=latest,
        periods_outside=int(((actual < fan.at(0.025)) | (actual > fan.at(0.975))).sum()),
        total=Total(
            predicted=float(over_horizon(mean_rate(centre, spread)[seen], basis)),
            actual=float(over_horizon(actual[seen], basis)) / factor,
            no_change=float(over_horizon(np.full(seen.sum(), latest), basis)) / factor,
            quantiles=quantiles,
        ),
    )
