"""The model, and the naive rules, fitted at each origin on what was known there."""

from collections.abc import Callable
from dataclasses import dataclass, fields

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError
from tailwatch.models.vecm.design import Design, design_of
from tailwatch.models.vecm.evaluation.kinds import Kind
from tailwatch.models.vecm.evaluation.past import Past
from tailwatch.models.vecm.evaluation.projection import Systems, project
from tailwatch.models.vecm.levels import in_levels
from tailwatch.models.vecm.reduced_rank import estimate
from tailwatch.models.vecm.spec import VecmSpec
from tailwatch.series import format_period
from tailwatch.series.periods import Ordinals


@dataclass(frozen=True, eq=False)
class Refits:
    origins: Ordinals
    systems: Systems
    failures: dict[int, str]
    """The other origins, and why no model could be fitted there."""


def refit(
    spec: VecmSpec, past: Past, origins: Ordinals, progress: Callable[[float], None] | None = None
) -> Refits:
    whole, found, failures = design_of(spec, past.data), {}, {}
    for done, origin in enumerate(origins.tolist()):
        try:
            design = design_of(spec, past.data_at(origin)) if past.looking_ahead else whole
            known = design.rows(slice(np.searchsorted(design.ordinals, origin, side="right")))
            found[origin] = _system(spec, known, past.known(origin), origin)
        except InputError as error:
            failures[origin] = str(error)
        if progress:
            progress((done + 1) / len(origins))
    if not found:
        origin, cause = failures.popitem()
        period = format_period(past.frequency, origin)
        raise InputError(f"The model cannot be fitted at any origin. At {period}: {cause}")
    parts = (
        np.concatenate([getattr(each, part.name) for each in found.values()])
        for part in fields(Systems)
    )
    return Refits(np.array(list(found)), Systems(*parts), failures)


def _system(spec: VecmSpec, design: Design, known: Floats, origin: int) -> Systems:
    found = estimate(design, spec.rank)
    matrix, slope = in_levels(spec, found.alpha @ found.beta.T, found.gamma)
    covariance = found.residuals.T @ found.residuals / len(found.residuals)

    def starting(values: Floats, period: int) -> Systems:
        drift = matrix[:, 0] + slope * (period - design.origin)
        parts = (matrix[:, 1:], drift, slope, covariance, values[::-1][: spec.order])
        return Systems(*(each[None] for each in parts))

    # Values that the origin lacks are filled in by the model, given those that it has.
    end = len(known)
    while np.isnan(known[max(end - spec.order, 0) : end]).any():
        end -= 1
    if end < spec.order:
        raise InputError("The data is at no time complete in all the lags.")
    if end < len(known):
        before = starting(known[:end], origin - (len(known) - end))
        known = np.vstack([known[:end], project(before, known[None, end:], "conditional")[0]])
    return starting(known, origin)


def naive_forecasts(past: Past, origins: Ordinals, horizon: int) -> dict[Kind, Floats]:
    """(origins, horizon). The AR(1) has a constant, and the model's own choice of periods."""
    spec, column = past.spec, past.spec.names.index(past.spec.measure_name)
    ordinals = np.arange(past.first, past.last + 1)
    kept = ~spec.left_out(past.frequency, ordinals)
    explained = spec.covers(past.frequency, ordinals)[1:] & kept[1:] & kept[:-1]
    latest, constant, persistence = np.empty((3, len(origins)))
    for at, origin in enumerate(origins.tolist()):
        values = past.known(origin)[:, column]
        rows = explained[: len(values) - 1] & ~np.isnan(values[1:] + values[:-1])
        before, now = values[:-1][rows], values[1:][rows]
        centred = before - before.mean()
        latest[at], persistence[at] = values[-1], centred @ now / (centred @ centred)
        constant[at] = now.mean() - persistence[at] * before.mean()
    powers = persistence[:, None] ** np.arange(horizon + 1)
    return {
        "ar1": constant[:, None] * powers[:, :-1].cumsum(axis=1) + powers[:, 1:] * latest[:, None],
        "random-walk": np.repeat(latest[:, None], horizon, axis=1),
    }
