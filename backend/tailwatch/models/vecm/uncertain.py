"""The asymptotic law of a VECM's estimates, given its rank."""

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.models.timeseries.joint_errors import JointErrors, covariance_root
from tailwatch.models.var.uncertain import Parameters
from tailwatch.models.vecm.design import design_of
from tailwatch.models.vecm.levels import in_levels
from tailwatch.models.vecm.model import VecmModel
from tailwatch.series.periods import Ordinals


class VecmErrors:
    """The levels are first cleared of the short-run terms.

    β then moves independently of the rest, and the constant makes up for the levels' means.
    """

    def __init__(self, model: VecmModel) -> None:
        self._spec, rank = model.spec, model.spec.rank
        design, covariance = design_of(model.spec, model.history()), np.array(model.covariance)
        self._alpha, self._beta = np.array(model.adjustment), np.array(model.relations)
        self._origin, of_short_run = design.origin, _projector(design.short_run)
        self._absorbed = of_short_run @ design.levels
        cleared = design.levels - design.short_run @ self._absorbed
        self._gamma = np.array(model.short_run) + self._alpha @ self._beta.T @ self._absorbed.T
        projector = np.vstack([_projector(cleared @ self._beta), of_short_run])
        size = len(covariance)
        self._errors = JointErrors([design.ordinals] * size, [projector] * size, covariance)
        self._beta_root = np.zeros((0, 0))
        if 0 < rank < len(self._beta):
            # Johansen's mixed normal law, of what the relations themselves leave of the levels.
            free = _projector(np.hstack([cleared @ self._beta, cleared[:, rank:]]))[rank:]
            pull = self._alpha.T @ np.linalg.solve(covariance, self._alpha)
            spread = np.kron(free @ free.T, np.linalg.inv(pull))
            self._beta_root = covariance_root(spread.astype(np.float64))
        self._in_relations = projector[:rank] @ cleared[:, rank:]
        self.size = self._errors.size + len(self._beta_root)

    def draw(self, errors: Floats, ordinals: Ordinals) -> Parameters:
        rank, own = self._spec.rank, self._errors.size
        by_equation, scales = self._errors.draw(errors[:, :own])
        moves = np.stack(by_equation, axis=1)
        shape = (len(errors), len(self._beta) - rank, rank)
        tilt = (errors[:, own:] @ self._beta_root).reshape(shape)
        beta = np.repeat(self._beta[None], len(errors), axis=0)
        beta[:, rank:] += tilt
        alpha = self._alpha + moves[:, :, :rank]
        alpha -= self._alpha @ (self._in_relations @ tilt).swapaxes(1, 2)
        long_run = alpha @ beta.swapaxes(1, 2)
        gamma = self._gamma + moves[:, :, rank:] - long_run @ self._absorbed.T
        estimates, slope = in_levels(self._spec, long_run, gamma)
        return Parameters(estimates, (ordinals - self._origin)[:, None] * slope[:, None], scales)


def _projector(regressors: Floats) -> Floats:
    """(terms, periods): turns outcomes into estimates."""
    sizes = np.linalg.norm(regressors, axis=0)
    return np.asarray(np.linalg.pinv(regressors / sizes) / sizes[:, None])
