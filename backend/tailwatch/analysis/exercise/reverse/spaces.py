"""The paths that can be chosen, as points whose length is their Mahalanobis distance."""

from abc import ABC, abstractmethod
from dataclasses import replace

import numpy as np

from tailwatch.analysis.exercise.reverse.results import ReverseDriver
from tailwatch.analysis.exercise.setting import Setting
from tailwatch.analysis.stress.case import Case
from tailwatch.analysis.stress.cases import Cases
from tailwatch.engine.arrays import Floats
from tailwatch.engine.world import LinearWorld, World
from tailwatch.models.binding import codes
from tailwatch.models.factor.spec import FactorModel
from tailwatch.models.hazard import HazardModel
from tailwatch.models.hazard.economy import HazardEconomy
from tailwatch.models.timeseries.variables import quoted
from tailwatch.models.var.dynamics import macro_law
from tailwatch.models.vecm import VecmModel
from tailwatch.scenarios import Scenario, ScenarioModel, Shock
from tailwatch.scenarios.draft import var_of, variable_of
from tailwatch.scenarios.shocks import basis_in_words
from tailwatch.series import parse_period

STEP = 1e-4


class Space(ABC):
    def __init__(self, world: World, basis: Floats) -> None:
        """The orthonormal columns of `basis` turn a point into the first normals of the world."""
        self._world, self.size = world, basis.shape[1]
        self._basis = np.pad(basis, ((0, world.dimension - len(basis)), (0, 0)))
        self._centre = world.shift(np.zeros((1, world.dimension)))[0]
        self.notices: list[str] = []

    def moves(self, points: Floats) -> Floats:
        """(n, size) -> (n, periods, segments): the shifts, less those of the central path."""
        return np.asarray(self._world.shift(points @ self._basis.T) - self._centre)

    def pull_back(self, point: Floats, gradient: Floats) -> Floats:
        """A gradient by the move, as one by the point."""
        if isinstance(self._world, LinearWorld):
            return np.asarray(self._world.pull_back(gradient[None])[0] @ self._basis)
        steps = STEP * np.eye(self.size)
        change = self.moves(point + steps) - self.moves(point - steps)
        return np.asarray(np.tensordot(change, gradient) / (2 * STEP))

    @abstractmethod
    def scenario(self, point: Floats, name: str) -> Scenario | None: ...

    @abstractmethod
    def case(self, point: Floats, name: str) -> Case:
        """The portfolio on that path, just as a run binds it."""

    @abstractmethod
    def drivers(self, point: Floats) -> list[ReverseDriver]: ...


class MacroSpace(Space):
    """A path fixes every variable that the VAR explains, in every period of the horizon.

    Its values are conditional, so a gap before the start takes its most likely course given them.
    """

    def __init__(self, setting: Setting, fitted: Cases, model: ScenarioModel) -> None:
        self._setting, spec = setting, setting.spec
        if isinstance(model, HazardModel):
            model = HazardEconomy.of(model, spec.economy_lags)
        self._var = var = var_of(model)
        self._names, first = var.spec.names, parse_period(var.frequency, setting.periods[0])
        law = macro_law(var, first, len(setting.periods))
        self._baseline = np.array([law.centre(name, law.horizon) for name in self._names])
        loadings = np.hstack([law.loadings(name, law.horizon) for name in self._names])
        self._innovations, self._values = np.linalg.qr(loadings)
        world = fitted.plan.bind(0, None, prediction=True, estimation=False).world
        super().__init__(world, self._innovations)
        if held := [each.name for each in var.spec.exogenous]:
            self.notices.append(f"The model gives {quoted(held)} no law, so that is not moved.")
        if isinstance(model, VecmModel):
            self.notices.append(
                f'The default measure, "{model.spec.measure_name}", is one of the model\'s '
                "variables. The path fixes it too, and its own innovations count in the distance."
            )
        if law.ordinals[0] < first:
            self.notices.append(
                "The data is not complete up to the start. Innovations in that gap count in the "
                "distance, and the scenario's conditional values bring them back."
            )

    def scenario(self, point: Floats, name: str) -> Scenario:
        values = self._baseline + (point @ self._values).reshape(self._baseline.shape)
        shocks = (
            Shock(
                variable=variable,
                values=tuple(row),
                first=self._setting.periods[0],
                basis=basis_in_words(self._var, variable_of(self._var, variable, "variable")),
            )
            for variable, row in zip(self._names, values.tolist(), strict=True)
        )
        return Scenario(name=name, mode="conditional", shocks=tuple(shocks))

    def case(self, point: Floats, name: str) -> Case:
        setting, scenarios = self._setting, [self.scenario(point, name)]
        model = setting.inputs.model
        assert not isinstance(model, FactorModel)
        return Cases(setting.portfolio, model, scenarios, setting.spec).all[0]

    def drivers(self, point: Floats) -> list[ReverseDriver]:
        # e' inv(covariance) e, term by term, which does not depend on the variables' order.
        root = np.linalg.cholesky(np.array(self._var.covariance))
        z = (self._innovations @ point).reshape(-1, len(self._names))
        shares = ((z @ root.T) * (z @ np.linalg.inv(root))).sum(axis=0) / (point @ point)
        apart = point @ self._values / np.linalg.norm(self._values, axis=0)
        rows, periods = apart.reshape(self._baseline.shape), self._setting.periods
        peaks = np.abs(rows).argmax(axis=1)
        return [
            ReverseDriver(name=name, share=share, deviations=row[at], period=periods[at])
            for name, share, row, at in zip(self._names, shares, rows, peaks, strict=True)
        ]


class FactorSpace(Space):
    def __init__(self, setting: Setting) -> None:
        self._setting, self._binding = setting, setting.cases[0].binding
        world = self._binding.world
        super().__init__(world, np.eye(world.dimension))
        self.notices.append(
            "A factor model has no economy, so these are its factors and there is no scenario to "
            "save. Use a sector-macro, hazard or credit-cycle model for a macro path."
        )

    def scenario(self, point: Floats, name: str) -> None:
        return None

    def case(self, point: Floats, name: str) -> Case:
        factors, binding = self.moves(point[None])[0], self._binding
        book = replace(binding.book, obligors=replace(binding.book.obligors, horizon_pd=None))
        world = LinearWorld(factors, np.zeros((1, *factors.shape)))
        return Case(name, replace(binding, book=book, world=world), None, {})

    def drivers(self, point: Floats) -> list[ReverseDriver]:
        factors, root = self.moves(point[None])[0, 0], self.moves(np.eye(self.size))[:, 0]
        shares = factors * np.linalg.lstsq(root, point, rcond=1e-6)[0] / (point @ point)
        sectors = codes(self._setting.portfolio, "sector")[0]
        names = sectors if len(factors) > 1 else ["The common factor"]
        return [
            ReverseDriver(name=name, share=share, deviations=factor, period="1")
            for name, share, factor in zip(names, shares, factors, strict=True)
        ]
