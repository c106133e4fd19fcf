"""The sectors' future in linear form, given the economy's.

z is the macro law's z, then one normal for each sector in each period. The sectors' residuals are
independent of the macro innovations, and from one period to the next.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from tailwatch.engine.arrays import Floats
from tailwatch.engine.world import LinearWorld
from tailwatch.errors import InputError
from tailwatch.models.factor.correlation import square_root
from tailwatch.models.sector_macro.model import SectorMacroModel
from tailwatch.models.sector_macro.spec import Sector
from tailwatch.models.timeseries.results import Caution, Range
from tailwatch.models.timeseries.sample import in_words
from tailwatch.models.timeseries.variables import quoted
from tailwatch.models.var.dynamics import MOST_PERIODS, MacroLaw
from tailwatch.models.var.forecasts import beyond
from tailwatch.series import Series, format_period
from tailwatch.series.periods import Ordinals, format_periods

MOST_LOADINGS = 30_000_000


@dataclass(frozen=True, eq=False)
class SectorLaw:
    world: LinearWorld
    """Over the horizon: the logit of each sector's rate, as a fraction per period."""
    opening: Floats
    """(sectors,): that logit just before the horizon, as last observed or as projected."""
    by_variable: Floats
    """(variables, periods, sectors): the part of the centre that each macro variable's path
    gives. The rest is the same on any path with this start."""
    warnings: tuple[Caution, ...]
    firsts: tuple[int, ...]
    """The period from which each sector's equation is run."""
    ends: tuple[int, ...]
    """The period of the last rate that each starts from."""


def sector_law(model: SectorMacroModel, macro: MacroLaw) -> SectorLaw:
    spec, horizon = model.spec, macro.horizon
    logits = [model.sectors[name].logits.to_series() for name in spec.sector_names]
    ends = [
        _last_known(each, spec.own_lags_of(sector), macro.start)
        for sector, each in zip(spec.rates, logits, strict=True)
    ]
    firsts = [end + 1 if spec.rates_gap == "project" else macro.start for end in ends]
    count, variables, earliest = len(logits), len(macro.history), min(firsts)
    dimension = macro.world.dimension + (int(horizon[-1]) + 1 - earliest) * count
    if dimension * len(horizon) * count > MOST_LOADINGS:
        raise InputError(f"{count} sectors over {len(horizon)} periods are too many at once.")
    root = square_root(np.array(model.covariance))
    # Along the first axis: the centre, its part from each variable, then the loadings.
    paths = np.empty((1 + variables + dimension, len(horizon), count))
    opening = np.empty(count)
    for column, sector in enumerate(spec.rates):
        ordinals, own = np.arange(firsts[column], horizon[-1] + 1), spec.own_lags_of(sector)
        kept = max(own, 1)
        path = np.zeros((len(paths), kept + len(ordinals)))
        path[0, :kept] = logits[column].at(np.arange(ends[column] - kept, ends[column]) + 1)
        _add_economy(path[:, kept:], model, sector, macro, ordinals)
        carried = model.estimates(sector)[1 : 1 + own][::-1]
        for row, ordinal in enumerate(ordinals.tolist(), start=kept):
            at = 1 + variables + macro.world.dimension + (ordinal - earliest) * count
            path[at : at + count, row] = root[column]
            path[:, row] += path[:, row - own : row] @ carried
        paths[:, :, column] = path[:, -len(horizon) :]
        opening[column] = path[0, -len(horizon) - 1]
    return SectorLaw(
        LinearWorld(paths[0], paths[1 + variables :]),
        opening,
        paths[1 : 1 + variables],
        tuple(
            _gap(model, name, end, macro.start)
            for name, end in zip(spec.sector_names, ends, strict=True)
            if end + 1 < macro.start
        ),
        tuple(firsts),
        tuple(ends),
    )


def _add_economy(
    path: Floats, model: SectorMacroModel, sector: Sector, macro: MacroLaw, ordinals: Ordinals
) -> None:
    estimates, names = model.estimates(sector), list(macro.history)
    loadings = slice(1 + len(names), 1 + len(names) + macro.world.dimension)
    path[0] += estimates[0]
    for (name, lag), estimate in zip(model.spec.lagged_terms(sector), estimates[1:], strict=True):
        if name == sector.name:
            continue
        values = macro.centre(name, ordinals - lag)
        if (missing := np.isnan(values)).any():
            where = in_words(model.frequency, (ordinals - lag)[missing])
            raise InputError(f'"{sector.name}" needs "{name}" in {where}, where it has no value.')
        path[[0, 1 + names.index(name)]] += estimate * values
        path[loadings] += estimate * macro.loadings(name, ordinals - lag)


def _last_known(logit: Series, own_lags: int, start: int) -> int:
    """The latest period before the start that gives the equation all its own lags."""
    for end in range(start - 1, start - MOST_PERIODS - 2, -1):
        if not np.isnan(logit.at(end - np.arange(max(own_lags, 1)))).any():
            return end
    raise InputError(
        f'"{logit.name}" has no rates to start from in the {MOST_PERIODS} '
        f"{logit.frequency.noun}s before {format_period(logit.frequency, start)}."
    )


def _gap(model: SectorMacroModel, name: str, end: int, start: int) -> Caution:
    gap, last = np.arange(end + 1, start), format_period(model.frequency, end)
    treatment = {
        "hold": f"The path starts from the rate of {last}, as if it had not moved since. Load "
        "newer rates, or fit the model to project them through the gap (rates_gap).",
        "project": "Its equation is run through them on the economy, with their uncertainty.",
    }[model.spec.rates_gap]
    return Caution(
        code="rates_gap",
        message=f'"{name}" lacks rates for {in_words(model.frequency, gap)} before the start. '
        + treatment,
        subject=name,
        periods=format_periods(model.frequency, gap),
    )


def outside_range(model: SectorMacroModel, macro: MacroLaw, law: SectorLaw) -> list[Caution]:
    """Where a central path goes beyond what a sector's equation was fitted on."""
    found = []
    for name in macro.history:
        sectors: dict[Range, list[str]] = {}
        for sector, equation in model.sectors.items():
            if name in equation.fitted_ranges:
                sectors.setdefault(equation.fitted_ranges[name], []).append(sector)
        for seen, users in sectors.items():
            everyone = len(users) == len(model.sectors)
            found += beyond(macro, name, seen, "the fit" + f" of {quoted(users)}" * (not everyone))
        if not sectors:
            found += beyond(macro, name, model.macro.fitted_range(name), "the VAR")
    peaks = []
    for sector, centre in zip(model.spec.sector_names, law.world.centre.T, strict=True):
        equation = model.sectors[sector]
        peak = special.expit(centre.max()) * equation.basis.factor(model.frequency)
        if peak > equation.statistics.highest:
            peaks.append(f'"{sector}" {peak:.3g} against {equation.statistics.highest:.3g}')
    if peaks:
        message = f"Median rates rise above the highest that were fitted: {'; '.join(peaks)}."
        found.append(Caution(code="rate_above_fitted_range", message=message))
    return found
