"""The sectors' future when every draw has its own equations and its own VAR."""

from copy import copy
from dataclasses import replace

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.engine.world import CurvedWorld, LinearWorld
from tailwatch.models.factor.correlation import square_root
from tailwatch.models.sector_macro.dynamics import SectorLaw
from tailwatch.models.sector_macro.equation import design_of
from tailwatch.models.sector_macro.model import SectorMacroModel
from tailwatch.models.timeseries.joint_errors import JointErrors
from tailwatch.models.timeseries.regression import regress
from tailwatch.models.var.dynamics import MacroLaw
from tailwatch.models.var.uncertain import UncertainVar


def without_macro_noise(law: SectorLaw, macro: MacroLaw) -> SectorLaw:
    loadings = law.world.loadings.copy()
    loadings[: macro.world.dimension] = 0.0
    return replace(law, world=LinearWorld(law.world.centre, loadings))


class UncertainSectors(CurvedWorld):
    """The noise is the linear law's z, and with no errors the shifts are that law's too."""

    def __init__(
        self, model: SectorMacroModel, macro: MacroLaw, law: SectorLaw, *, macro_noise: bool
    ) -> None:
        self._model, self._macro, self._law, self._macro_noise = model, macro, law, macro_noise
        spec, covariance = model.spec, np.array(model.covariance)
        self._logits = [model.sectors[name].logits.to_series() for name in spec.sector_names]
        periods, projectors = [], []
        for sector, logit in zip(spec.rates, self._logits, strict=True):
            outcome, design, rows = design_of(spec, logit, macro.history, spec.lagged_terms(sector))
            fitted = regress(outcome[rows], design[rows], spec.terms_of(sector), sector.name)
            periods.append(logit.ordinals[rows])
            projectors.append(fitted.projector)
        self._errors = JointErrors(periods, projectors, covariance)
        self._var, self._root = UncertainVar(model.macro, macro), square_root(covariance)
        self._estimates = [model.estimates(sector) for sector in spec.rates]
        self._offset = np.zeros_like(law.world.centre)
        self.parameters = self._errors.size + self._var.parameters
        self.noise = law.world.dimension

    def moved(self, offset: Floats) -> "UncertainSectors":
        other = copy(self)
        other._offset = offset
        other.__dict__.pop("linear", None)
        return other

    def given(self, errors: Floats, noise: Floats) -> Floats:
        spec, law, horizon = self._model.spec, self._law, self._macro.horizon
        of_macro, own_errors = self._macro.world.dimension, self._errors.size
        economy = self._var.paths(errors[:, own_errors:], noise[:, :of_macro] * self._macro_noise)
        moves, scales = self._errors.draw(errors[:, :own_errors])
        residuals = noise[:, of_macro:].reshape(len(noise), -1, len(spec.rates)) @ self._root
        shift = np.empty((len(noise), *self._offset.shape))
        for column, sector in enumerate(spec.rates):
            ordinals, own = np.arange(law.firsts[column], horizon[-1] + 1), spec.own_lags_of(sector)
            estimates = self._estimates[column] + moves[column]
            path = np.empty((len(noise), own + len(ordinals)))
            path[:, :own] = self._logits[column].at(law.ends[column] + np.arange(1 - own, 1))
            path[:, own:] = residuals[:, -len(ordinals) :, column] * scales[:, column, None]
            path[:, own:] += estimates[:, :1]
            for at, (name, lag) in enumerate(spec.lagged_terms(sector), start=1):
                if name != sector.name:
                    path[:, own:] += estimates[:, at, None] * economy.at(name, ordinals - lag)
            for row in range(own, path.shape[1]):
                for lag in range(1, own + 1):
                    path[:, row] += estimates[:, lag] * path[:, row - lag]
            shift[:, :, column] = path[:, -len(horizon) :]
        return shift + self._offset
