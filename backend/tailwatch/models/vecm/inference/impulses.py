"""How the levels answer a shock, with bands from a bootstrap that estimates β again too."""

from collections.abc import Callable, Iterator, Mapping

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError
from tailwatch.models.timeseries.results import Caution
from tailwatch.models.var.design import lag_matrices
from tailwatch.models.var.impulses import ImpulseResponses, ImpulseSpec, responses_of
from tailwatch.models.vecm.design import UNRESTRICTED, Design, design_of, variables_of
from tailwatch.models.vecm.levels import in_levels
from tailwatch.models.vecm.reduced_rank import Estimates, estimate
from tailwatch.models.vecm.spec import VecmSpec
from tailwatch.series import Series

_DRAWS_AT_ONCE, _RUNAWAY = 100, 1e100


class VecmImpulses(ImpulseResponses):
    units: dict[str, str | None]
    notices: tuple[str, ...] = ()
    warnings: tuple[Caution, ...] = ()


def run(
    spec: VecmSpec,
    series: Mapping[str, Series],
    options: ImpulseSpec,
    progress: Callable[[float], None] | None = None,
) -> VecmImpulses:
    notices: list[str] = []
    found = impulse_responses(spec, variables_of(spec, series, notices), options, progress)
    return found.model_copy(update={"notices": tuple(notices)})


def impulse_responses(
    spec: VecmSpec,
    data: Mapping[str, Series],
    options: ImpulseSpec,
    progress: Callable[[float], None] | None = None,
) -> VecmImpulses:
    design = design_of(spec, data)
    found, rng = estimate(design, spec.rank), np.random.default_rng(options.seed)
    periods = len(design.ordinals)
    noise = (found.residuals - found.residuals.mean(axis=0)) * np.sqrt(periods / found.spare)
    kept = [(found.alpha @ found.beta.T, found.gamma, found.covariance)]
    for done in range(0, options.draws, _DRAWS_AT_ONCE):
        rows = rng.integers(periods, size=(min(_DRAWS_AT_ONCE, options.draws - done), periods))
        for other in histories(spec, design, found, noise[rows]):
            try:
                again = estimate(other, spec.rank)
            except InputError:
                raise _no_bands() from None
            kept.append((again.alpha @ again.beta.T, again.gamma, again.covariance))
        if progress:
            progress((len(kept) - 1) / options.draws)
    long_run, gamma, covariances = (np.array(each) for each in zip(*kept, strict=True))
    matrices = lag_matrices(spec.in_levels(), in_levels(spec, long_run, gamma)[0])
    with np.errstate(over="ignore", invalid="ignore"):
        result = responses_of(spec.names, matrices, covariances, options)
    bands = [(each.lower, each.upper) for own in result.responses.values() for each in own.values()]
    if not (np.abs(bands) < _RUNAWAY).all():
        raise _no_bands()
    return VecmImpulses(**dict(result), units={name: data[name].unit for name in spec.names})


def histories(spec: VecmSpec, design: Design, found: Estimates, noise: Floats) -> Iterator[Design]:
    """What the data would have been with other residuals, (draws, periods, variables).

    The model is linear, so only the departures from the data are run forward. After a gap, the
    levels start again from the data's.
    """
    size, steady = len(spec.names), len(UNRESTRICTED[spec.deterministic])
    pull, echo = found.beta[:size] @ found.alpha.T, found.gamma[:, steady:].T
    places, lags = design.ordinals - design.ordinals[0] + spec.order, np.array(spec.lags, int)
    changes = np.zeros((len(noise), places[-1] + 1, size))
    levels = np.zeros((len(noise), *design.levels.shape))
    short_run = np.zeros((len(noise), *design.short_run.shape))
    with np.errstate(over="ignore", invalid="ignore"):
        for row, place in enumerate(places.tolist()):
            if row and places[row - 1] == place - 1:
                levels[:, row, :size] = levels[:, row - 1, :size] + changes[:, place - 1]
            short_run[:, row, steady:] = recent = changes[:, place - lags].reshape(len(noise), -1)
            shock = noise[:, row] - found.residuals[row]
            changes[:, place] = shock + levels[:, row, :size] @ pull + recent @ echo
    if not (np.abs(changes) < _RUNAWAY).all():
        raise _no_bands()
    for draw in range(len(noise)):
        yield Design(
            design.ordinals,
            design.origin,
            design.differences + changes[draw, places],
            design.levels + levels[draw],
            design.short_run + short_run[draw],
        )


def _no_bands() -> InputError:
    return InputError(
        "The model is too explosive, or its sample too short, for bands on its responses."
    )
