"""A VAR's paths when every draw has parameters of its own."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.models.timeseries.joint_errors import JointErrors
from tailwatch.models.var.design import design_of, fit_equations, free_columns, lag_matrices
from tailwatch.models.var.dynamics import MacroLaw, conditions
from tailwatch.models.var.system import VarSystem
from tailwatch.series import Series
from tailwatch.series.periods import Ordinals

VALUES_AT_ONCE = 1_000_000


@dataclass(frozen=True, eq=False)
class Paths:
    """Macro variables as they were, and from `first` on as they are drawn."""

    history: Mapping[str, Series]
    first: int = 0
    drawn: Floats | None = None
    """(draws, periods, variables), in the order of `history`."""

    @classmethod
    def of(cls, law: MacroLaw, drawn: Floats) -> "Paths":
        return cls(law.history, int(law.ordinals[0]), drawn)

    def at(self, name: str, ordinals: Ordinals) -> Floats:
        """(draws or 1, periods)"""
        known = self.history[name].at(ordinals)[None]
        if self.drawn is None or ordinals.max() < self.first:
            return known
        rows = ordinals - self.first
        future = self.drawn[:, rows.clip(min=0), list(self.history).index(name)]
        return np.where(rows >= 0, future, known)


class Parameters(NamedTuple):
    estimates: Floats
    """(vectors, equations, terms)"""
    trend: Floats | float
    """(vectors, periods, equations)"""
    scales: Floats
    """(vectors, equations): a factor on each innovation."""


class Errors(Protocol):
    size: int

    def draw(self, errors: Floats, ordinals: Ordinals) -> Parameters: ...


class VarErrors:
    def __init__(self, model: VarSystem) -> None:
        spec, self._estimates = model.spec, model.estimates()
        design, covariance = design_of(spec, model.history(), spec.lags), np.array(model.covariance)
        projectors = [each.projector for each in fit_equations(spec, design)]
        self._errors = JointErrors([design.ordinals] * len(projectors), projectors, covariance)
        self._free = [free_columns(spec, name) for name in spec.names]
        self.size = self._errors.size

    def draw(self, errors: Floats, ordinals: Ordinals) -> Parameters:
        moves, scales = self._errors.draw(errors)
        estimates = np.repeat(self._estimates[None], len(errors), axis=0)
        for row, (free, move) in enumerate(zip(self._free, moves, strict=True)):
            estimates[:, row, free] += move
        return Parameters(estimates, 0.0, scales)


class UncertainVar:
    """With no errors it gives the law's own paths. A fixed value is no news of the parameters."""

    def __init__(self, model: VarSystem, law: MacroLaw, errors: Errors | None = None) -> None:
        """Without `errors`, they are those of least squares."""
        self._spec = spec = model.spec
        self._errors, self._law = errors or VarErrors(model), law
        self.parameters = self._errors.size
        self._root = np.linalg.cholesky(np.array(model.covariance))
        self._exogenous = law.world.centre[:, len(spec.names) :]
        first = int(law.ordinals[0])
        before = np.arange(first - spec.lags, first)
        self._before = np.column_stack([law.history[name].at(before) for name in spec.names])
        self._given = conditions(spec.names, first, len(law.ordinals), law.cells)

    def paths(self, errors: Floats, noise: Floats) -> Paths:
        """`errors` has a row for each draw of the noise, or one row for them all."""
        if len(errors) == 1:
            drawn = self._through_loadings(errors, noise[None])[0]
        elif self._given:
            step = max(VALUES_AT_ONCE // noise.shape[1] ** 2, 1)
            parts = (slice(at, at + step) for at in range(0, len(noise), step))
            drawn = np.concatenate(
                [self._through_loadings(errors[at], noise[at, None])[:, 0] for at in parts]
            )
        else:
            drawn = self._run(errors, noise[:, None])[:, 0]
        exogenous = np.broadcast_to(self._exogenous, (len(drawn), *self._exogenous.shape))
        return Paths.of(self._law, np.concatenate([drawn, exogenous], axis=2))

    def _through_loadings(self, errors: Floats, noise: Floats) -> Floats:
        """Conditioning needs each parameter vector's whole linear law."""
        size = noise.shape[2]
        law = self._run(errors, np.eye(1 + size, size, k=-1)[None])
        centre, loadings = law[:, :1], law[:, 1:]
        if self._given:
            rows, columns, values = (np.array(each) for each in zip(*self._given, strict=True))
            basis, triangle = np.linalg.qr(loadings[:, :, rows, columns])
            short = (values - centre[:, :, rows, columns]).swapaxes(1, 2)
            least = np.linalg.solve(triangle.swapaxes(1, 2), short).swapaxes(1, 2)
            noise = noise + (least - noise @ basis) @ basis.swapaxes(1, 2)
        moves = noise @ loadings.reshape(len(law), size, -1)
        return np.asarray(centre + moves.reshape(*noise.shape[:2], *law.shape[2:]))

    def _run(self, errors: Floats, noise: Floats) -> Floats:
        """(vectors, rows, periods, variables). Rows after the first are responses to the noise."""
        spec, law, lags = self._spec, self._law, self._spec.lags
        estimates, trend, scales = self._errors.draw(errors, law.ordinals)
        matrices = np.ascontiguousarray(lag_matrices(spec, estimates).swapaxes(2, 3))
        steady = np.column_stack([np.ones(len(law.ordinals)), self._exogenous])
        shape = (noise.shape[1], len(law.ordinals), len(spec.names))
        paths = np.zeros((len(errors), shape[0], lags + shape[1], shape[2]))
        paths[:, :, lags:] = noise.reshape(-1, *shape) @ self._root.T * scales[:, None, None]
        paths[:, 0, lags:] += trend + steady @ estimates[:, :, : steady.shape[1]].swapaxes(1, 2)
        paths[:, 0, :lags] = self._before
        for row, ordinal in enumerate(law.ordinals.tolist(), start=lags):
            now = paths[:, :, row]
            for lag in range(lags):
                now += paths[:, :, row - lag - 1] @ matrices[:, lag]
            for column, name in enumerate(spec.names):
                if (cell := law.cells.get((name, ordinal))) and cell.mode == "imposed":
                    now[:, :, column] = 0.0
                    now[:, 0, column] = cell.value
        return paths[:, :, lags:]
