"""What moves a hazard model's segments: their effects, and the terms that all loans share."""

from collections.abc import Sequence
from copy import copy
from functools import cached_property

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.engine.world import CurvedWorld, LinearWorld, secant
from tailwatch.errors import InputError, Problem
from tailwatch.models.factor.correlation import square_root
from tailwatch.models.hazard.likelihood import MOST_PERSISTENCE
from tailwatch.models.hazard.model import HazardModel, sigma_name, variance_name
from tailwatch.models.hazard.parameters import ParameterErrors
from tailwatch.models.hazard.shared_terms import SharedTerms
from tailwatch.models.hazard.spec import PERSISTENCE
from tailwatch.models.timeseries.variables import quoted

MOST_LOADINGS = 30_000_000
TAIL_EFFECT = 2.0
"""About how many deviations a segment's effect lies out in a tail loss."""


def effects_root(model: HazardModel, segments: Sequence[str], notices: list[str]) -> Floats:
    """The square root of the estimated effects' correlations."""
    found = model.diagnostics.cross_correlation if model.diagnostics else None
    if found is None:
        cause = (
            "Correlated effects need a model that was fitted with effects that vary in at least "
            "two segments."
        )
        raise InputError(Problem(cause=cause, option="effects", choices=("independent",)))
    known = [at for at, name in enumerate(segments) if name in found.segments]
    places = [found.segments.index(segments[at]) for at in known]
    matrix = np.eye(len(segments))
    matrix[np.ix_(known, known)] = np.array(found.matrix)[np.ix_(places, places)]
    notices.append(
        "The segments' effects are correlated as the estimated ones were. Noise in thin segments "
        "pulls those correlations towards zero, and their own error is not drawn."
    )
    if apart := [name for name in segments if name not in found.segments]:
        notices.append(f"No correlation could be estimated for {quoted(apart)}: it is taken as 0.")
    return square_root(matrix)


class HazardWorld(CurvedWorld):
    """Errors: the model's, then the shared terms'. Noise: those terms', then the effects'."""

    def __init__(
        self,
        model: HazardModel,
        segments: Sequence[str],
        periods: int,
        shared: SharedTerms,
        *,
        root: Floats | None = None,
        errors: ParameterErrors | None = None,
        by_segment: Floats | None = None,
        opening: Floats | None = None,
    ) -> None:
        """`by_segment` (segments, errors) is how the loans' own coefficients move each on average.

        With `opening`, the shared terms count by their change from it.
        """
        self._shared, self._root, self._shape = shared, root, (periods, len(segments))
        terms, own = model.spec.period_terms, model.has_variance_by_segment
        sigmas = [sigma_name(variance_name(each if own else None)) for each in segments]
        names = [*terms, *sigmas, PERSISTENCE]
        self._beta, self._sigma = slice(len(terms)), slice(len(terms), -1)
        self._estimates = np.hstack(
            [model.estimates(terms), model.sigmas(segments), model.persistence]
        )
        self._loadings = errors.loadings(names) if errors else np.zeros((len(names), 0))
        self._by_segment = by_segment
        self._opening = np.zeros(len(terms)) if opening is None else opening
        self._offset = np.zeros(self._shape)
        self.parameters = self._loadings.shape[1] + shared.parameters
        self.noise, self.is_quick = shared.noise + periods * len(segments), shared.is_quick
        if self.dimension * max(self.dimension, periods * len(segments)) > MOST_LOADINGS:
            raise InputError(
                f"{len(segments)} segments over {periods} periods are too many at once."
            )

    def moved(self, offset: Floats) -> "HazardWorld":
        other = copy(self)
        other._offset = offset
        other.__dict__.pop("linear", None)
        return other

    def given(self, errors: Floats, noise: Floats) -> Floats:
        own, shared = errors[:, : self._loadings.shape[1]], self._shared
        drawn = self._estimates + own @ self._loadings.T
        effects = noise[:, shared.noise :].reshape(len(noise), *self._shape)
        effects = effects.copy() if self._root is None else effects @ self._root
        if drawn[:, -1].any():
            phi = drawn[:, -1:].clip(-MOST_PERSISTENCE, MOST_PERSISTENCE)
            for t in range(1, self._shape[0]):
                effects[:, t] = phi * effects[:, t - 1] + np.sqrt(1 - phi**2) * effects[:, t]
        # On the log scale, a sigma that the data says little about would explode.
        effects *= np.abs(drawn[:, None, self._sigma])
        columns = shared.columns(errors[:, own.shape[1] :], noise[:, : shared.noise])
        for column, beta, opening in zip(
            columns, drawn[:, self._beta].T, self._opening, strict=True
        ):
            effects += (beta[:, None] * (column - opening))[:, :, None]
        if self._by_segment is not None:
            effects += (own[:, : self._by_segment.shape[1]] @ self._by_segment.T)[:, None]
        effects += self._offset
        return np.asarray(effects)

    @cached_property
    def linear(self) -> LinearWorld:
        """An effect is sigma times a normal, and in the tail the error of either one counts.

        A secant at z = 0 would miss sigma's. The variance stays that of the product, if it can.
        """
        of_sigma, effect = self._loadings[self._sigma], TAIL_EFFECT / np.sqrt(self._shape[0])
        sigma, error = self._estimates[self._sigma], np.linalg.norm(of_sigma, axis=1)
        typical = copy(self)
        typical._estimates = self._estimates.copy()
        variance = sigma**2 + (1 - effect**2) * error**2
        typical._estimates[self._sigma] = np.sqrt(np.maximum(variance, error**2))
        found = secant(typical)
        found.loadings[: of_sigma.shape[1]] += effect * of_sigma.T[:, None]
        return found
