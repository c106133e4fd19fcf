"""The model, and the naive rules, fitted at each origin on what was known there."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError
from tailwatch.models.var.dynamics import Mode
from tailwatch.models.vecm.design import Design, design_of
from tailwatch.models.vecm.evaluation.kinds import Kind
from tailwatch.models.vecm.evaluation.past import Past
from tailwatch.models.vecm.evaluation.projection import Systems, project
from tailwatch.models.vecm.evaluation.stacked import Stacked, estimate_each
from tailwatch.models.vecm.levels import in_levels
from tailwatch.models.vecm.spec import VecmSpec
from tailwatch.series.periods import Ordinals

WHY_NO_FIT = (
    "Up to then there were too few complete periods, or a variable was constant or followed "
    "exactly from the others."
)
_AT_ONCE = 100


@dataclass(frozen=True, eq=False)
class Refits:
    origins: Ordinals
    """Those at which the model could be fitted."""
    systems: Systems
    ragged: dict[int, tuple[Systems, Floats]]
    """By row, where the latest periods lack a value: the system before them, and those periods."""

    def paths(self, given: Floats, reading: Mode) -> Floats:
        found = project(self.systems, given, reading)
        if reading == "conditional":  # What is given is also news about the lacking values.
            for at, (earlier, edge) in self.ragged.items():
                whole = np.vstack([edge, given[at]])
                found[at] = project(earlier, whole[None], reading)[0, len(edge) :]
        return found


def refit(
    spec: VecmSpec, past: Past, origins: Ordinals, progress: Callable[[float], None] | None = None
) -> Refits:
    whole, found = past.design(spec), []
    for first in range(0, len(origins), _AT_ONCE):
        some = origins[first : first + _AT_ONCE]
        designs = [_known(spec, past, whole, each) for each in some.tolist()]
        found.append(estimate_each(designs, spec.rank))
        if progress:
            progress((first + len(some)) / len(origins))
    fits = Stacked(
        *(np.concatenate([getattr(each, part.name) for each in found]) for part in fields(Stacked))
    )
    if not fits.fitted.any():
        raise InputError(f"With the lags {list(spec.lags)}, no origin gives a fit. {WHY_NO_FIT}")
    return _ready(spec, past, origins[fits.fitted], fits, whole.origin)


def _known(spec: VecmSpec, past: Past, whole: Design, origin: int) -> Design:
    if not past.looking_ahead:
        return whole.rows(slice(np.searchsorted(whole.ordinals, origin, side="right")))
    try:
        return design_of(spec, past.data_at(origin))
    except InputError:  # The variables have no period in common as yet.
        return whole.rows(slice(0))


def _ready(spec: VecmSpec, past: Past, origins: Ordinals, fits: Stacked, zero: int) -> Refits:
    """`zero` is the period in which the trend is 0."""
    matrix, slope = in_levels(spec, fits.long_run, fits.gamma)
    drift = matrix[..., 0] + slope * (origins - zero)[:, None]
    recent = np.array([past.known(each)[::-1][: spec.order] for each in origins.tolist()])
    systems = Systems(matrix[..., 1:], drift, slope, fits.covariance, recent)
    ragged = {}
    for at in np.flatnonzero(np.isnan(recent).any(axis=(1, 2))).tolist():
        own = Systems(*(getattr(systems, part.name)[at : at + 1] for part in fields(Systems)))
        earlier, edge = ragged[at] = _before_edge(own, past.known(origins[at]), spec.order)
        filled = project(earlier, edge[None], "conditional")[0]
        recent[at] = np.vstack([filled[::-1], earlier.recent[0]])[: spec.order]
    return Refits(origins, systems, ragged)


def _before_edge(system: Systems, known: Floats, order: int) -> tuple[Systems, Floats]:
    """The system when its lags were last complete, and what has been seen since."""
    end = len(known)
    while np.isnan(known[end - order : end]).any():
        end -= 1
        if end < order:
            raise InputError(f"A forecast needs {order} complete periods in a row to start from.")
    drift = system.drift - (len(known) - end) * system.slope
    return replace(system, drift=drift, recent=known[None, end - order : end][:, ::-1]), known[end:]


def naive_forecasts(past: Past, origins: Ordinals, horizon: int) -> dict[Kind, Floats]:
    """(origins, horizon). The AR(1) has a constant, and the model's own choice of periods."""
    spec, column = past.spec, past.spec.names.index(past.spec.measure_name)
    ordinals = np.arange(past.first, past.last + 1)
    kept = ~spec.left_out(past.frequency, ordinals)
    explained = spec.covers(past.frequency, ordinals)[1:] & kept[1:] & kept[:-1]
    values = np.full((len(origins), len(ordinals)), np.nan)
    for own, origin in zip(values, origins.tolist(), strict=True):
        own[: origin + 1 - past.first] = past.known(origin)[:, column]
    latest = values[np.arange(len(origins)), origins - past.first]
    before, now = values[:, :-1], values[:, 1:]
    rows = explained & ~np.isnan(before + now)
    mean = before.mean(axis=1, where=rows)
    centred = before - mean[:, None]
    persistence = (centred * now).sum(axis=1, where=rows) / (centred**2).sum(axis=1, where=rows)
    constant = now.mean(axis=1, where=rows) - persistence * mean
    powers = persistence[:, None] ** np.arange(horizon + 1)
    return {
        "ar1": constant[:, None] * powers[:, :-1].cumsum(axis=1) + powers[:, 1:] * latest[:, None],
        "random-walk": np.repeat(latest[:, None], horizon, axis=1),
    }
