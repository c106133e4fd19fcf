"""Fits a duration model, and the other laws to set beside it."""

from collections.abc import Callable

import numpy as np

from tailwatch.errors import InputError
from tailwatch.models.duration import cautions
from tailwatch.models.duration.coefficients import coefficients_of
from tailwatch.models.duration.comparison import compare
from tailwatch.models.duration.effects import marginal_effects
from tailwatch.models.duration.model import DurationModel
from tailwatch.models.duration.nonparametric import nonparametric
from tailwatch.models.duration.optimum import Optimum, optimum
from tailwatch.models.duration.results import DurationExit
from tailwatch.models.duration.sample import Sample, sample_of
from tailwatch.models.duration.spec import DISTRIBUTIONS, IN_A_YEAR, DurationSpec
from tailwatch.models.history_data import HistoryData


def fit(
    spec: DurationSpec, data: HistoryData, progress: Callable[[float], None] | None = None
) -> DurationModel:
    sample, fits = sample_of(spec, data), []
    steps, notices = nonparametric(sample.spells, len(sample.designs)), list(sample.notices)
    own = optimum(sample, spec.distribution, steps)
    for done, law in enumerate(DISTRIBUTIONS, start=1):
        try:
            fits.append(own if law == spec.distribution else optimum(sample, law, steps))
        except InputError as error:
            notices.append(f"{cautions.LAW_NAMES[law]} is left out of the comparison. {error}")
        if progress:
            progress(done / (len(DISTRIBUTIONS) + 1))
    notices += [said for each in fits for said in joined_pieces(spec, each)]
    comparison, exits = compare(sample, fits, steps), _exits(sample, own)
    longest, horizon = float(sample.spells.last_seen.max()), _horizon(sample)
    median_seen = bool(steps.incidence[:, -1].sum() >= 0.5)
    return DurationModel(
        observations=len(sample.rows),
        converged=own.converged,
        log_likelihood=own.log_likelihood,
        coefficients=coefficients_of(own, sample.designs),
        spec=spec,
        exits=exits,
        longest_time=longest,
        horizon=horizon,
        marginal_effects=marginal_effects(sample, own, horizon, with_median=median_seen),
        comparison=comparison,
        notices=tuple(notices),
        warnings=(
            *[cautions.NOT_CONVERGED] * (not own.converged),
            *cautions.no_end_dates(spec),
            *cautions.few_exits(spec, exits),
            *cautions.better_law(spec, comparison),
            *cautions.late_horizon(spec, horizon, longest),
        ),
    )


def joined_pieces(spec: DurationSpec, found: Optimum) -> list[str]:
    if found.distribution != "piecewise":
        return []
    return [
        f"The piecewise hazard of {name} has no break at {', '.join(lost)}: a piece there had "
        "no exits to estimate it from, and was joined to its neighbour."
        for name, risk in zip(spec.exit_names, found.risks, strict=True)
        if (lost := [f"{each:g}" for each in spec.breaks or () if each not in risk.law.breaks])
    ]


def _exits(sample: Sample, found: Optimum) -> tuple[DurationExit, ...]:
    spells = sample.spells
    return tuple(
        DurationExit(
            design=design,
            breaks=risk.law.breaks,
            exact=int((left & spells.exact).sum()),
            left_censored=int((left & (spells.lower == 0)).sum()),
            interval_censored=int((left & spells.bounded & (spells.lower > 0)).sum()),
        )
        for number, (design, risk) in enumerate(zip(sample.designs, found.risks, strict=True))
        for left in [spells.exit == number]
    )


def _horizon(sample: Sample) -> float:
    """A year if the unit is known and the data lasts that long, or else the median time seen."""
    spec, seen = sample.spec, sample.spells.last_seen
    if spec.horizon:
        return spec.horizon
    if spec.time_unit and (year := round(IN_A_YEAR[spec.time_unit])) <= seen.max():
        return year
    return float(f"{np.median(seen):.2g}")
