"""A VAR's future in linear form: a centre, and loadings on independent normals.

z holds one normal for each variable in each period since the data was last complete. It depends
on the model and the window alone, so paths with different fixed cells can share their draws.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.engine.world import LinearWorld
from tailwatch.errors import InputError
from tailwatch.models.timeseries.results import Caution
from tailwatch.models.timeseries.sample import in_words
from tailwatch.models.var.design import lag_matrices
from tailwatch.models.var.system import VarSystem
from tailwatch.series import Series, format_period
from tailwatch.series.periods import Ordinals, format_periods

MOST_PERIODS = 120
"""Of a horizon, and of the gap before it."""

Mode: TypeAlias = Literal["imposed", "conditional"]
Cell: TypeAlias = tuple[str, int]
"""A variable's name and a period's ordinal."""


@dataclass(frozen=True)
class Fixed:
    value: float
    mode: Mode


@dataclass(frozen=True, eq=False)
class MacroLaw:
    """The variables, the exogenous last, from the first period that is not wholly known."""

    history: dict[str, Series]
    ordinals: Ordinals
    start: int
    """The horizon's first period. Any before it are the gap since the data's end."""
    world: LinearWorld
    warnings: tuple[Caution, ...]
    cells: Mapping[Cell, Fixed]
    """All that is fixed: by the scenario, and by data in the gap."""

    @property
    def horizon(self) -> Ordinals:
        return self.ordinals[self.ordinals >= self.start]

    def centre(self, variable: str, ordinals: Ordinals) -> Floats:
        """For any periods up to the horizon's end: the history, then the forecast."""
        rows = ordinals - self.ordinals[0]
        future = self.world.centre[rows.clip(min=0), list(self.history).index(variable)]
        return np.where(rows >= 0, future, self.history[variable].at(ordinals))

    def loadings(self, variable: str, ordinals: Ordinals) -> Floats:
        """(dimension, periods); zero in the history."""
        rows = ordinals - self.ordinals[0]
        future = self.world.loadings[:, rows.clip(min=0), list(self.history).index(variable)]
        return np.where(rows >= 0, future, 0.0)

    def spread(self, variable: str, ordinals: Ordinals) -> Floats:
        return np.asarray(np.linalg.norm(self.loadings(variable, ordinals), axis=0))


def first_unknown(model: VarSystem) -> int:
    """The period after the latest value of any variable that the model explains."""
    history = model.history()
    return 1 + max(int(history[name].ordinals[-1]) for name in model.spec.names)


def check_horizon(horizon: int) -> None:
    if not 1 <= horizon <= MOST_PERIODS:
        raise InputError(f"The horizon must be from 1 to {MOST_PERIODS} periods, not {horizon}.")


def macro_law(
    model: VarSystem, start: int, horizon: int, fixed: Mapping[Cell, Fixed] | None = None
) -> MacroLaw:
    """Data from `start` on is set aside, except that of exogenous variables."""
    check_horizon(horizon)
    spec, history = model.spec, model.history()
    ordinals = np.arange(_first_incomplete(model, history, start), start + horizon)
    cells, warnings = dict(fixed or {}), list[Caution]()
    for name in spec.names:
        gap = ordinals[ordinals < start]
        for ordinal, value in zip(gap.tolist(), history[name].at(gap).tolist(), strict=True):
            if not np.isnan(value):
                cells[name, ordinal] = Fixed(value, "conditional")
        if unknown := [each for each in gap.tolist() if (name, each) not in cells]:
            warnings.append(
                Caution(
                    code="history_gap",
                    message=f'"{name}" has no value in {in_words(model.frequency, unknown)}, '
                    "before the start. The model fills them in, with their uncertainty.",
                    subject=name,
                    periods=format_periods(model.frequency, np.array(unknown)),
                )
            )
    exogenous = np.zeros((len(ordinals), len(spec.exogenous)))
    for column, each in enumerate(spec.exogenous):
        exogenous[:, column] = _exogenous(history[each.name], ordinals, cells, warnings)
    with np.errstate(over="ignore", invalid="ignore"):
        paths = _run_forward(model, history, ordinals, exogenous, cells)
    if not (np.abs(paths) < 1e100).all():
        raise InputError("The path runs away: the VAR is unstable, or a value is far too large.")
    paths = _conditioned(paths, spec.names, int(ordinals[0]), cells)
    certain = np.zeros((len(paths), *exogenous.shape))
    certain[0] = exogenous
    paths = np.concatenate([paths, certain], axis=2)
    world = LinearWorld(paths[0], paths[1:])
    return MacroLaw(history, ordinals, start, world, tuple(warnings), cells)


def _first_incomplete(model: VarSystem, history: Mapping[str, Series], start: int) -> int:
    """The latest period, up to the start, whose lags are all known."""
    for first in range(start, start - MOST_PERIODS - 1, -1):
        lags = np.arange(first - model.spec.lags, first)
        if not any(np.isnan(history[name].at(lags)).any() for name in model.spec.names):
            return first
    raise InputError(
        f"A path cannot start in {format_period(model.frequency, start)}: the model's data is not "
        f"complete at any time in the {MOST_PERIODS} {model.frequency.noun}s before it."
    )


def _exogenous(
    series: Series, ordinals: Ordinals, cells: Mapping[Cell, Fixed], warnings: list[Caution]
) -> Floats:
    values, held = series.at(ordinals), []
    known = series.values[(series.ordinals < ordinals[0]) & ~np.isnan(series.values)]
    for row, ordinal in enumerate(ordinals.tolist()):
        if (series.name, ordinal) in cells:
            values[row] = cells[series.name, ordinal].value
        elif np.isnan(values[row]):
            if not row and not len(known):
                raise InputError(f'The exogenous "{series.name}" has no value before the start.')
            values[row] = values[row - 1] if row else known[-1]
            held.append(ordinal)
    if held:
        warnings.append(
            Caution(
                code="exogenous_held",
                message=f'The exogenous "{series.name}" has no value in '
                f"{in_words(series.frequency, held)}, and is held at its latest one.",
                subject=series.name,
                periods=format_periods(series.frequency, np.array(held)),
            )
        )
    return values


def _run_forward(
    model: VarSystem,
    history: Mapping[str, Series],
    ordinals: Ordinals,
    exogenous: Floats,
    cells: Mapping[Cell, Fixed],
) -> Floats:
    """(1 + dimension, periods, variables): the centre, then the loadings."""
    names, lags, estimates = model.spec.names, model.spec.lags, model.estimates()
    size, matrices = len(names), lag_matrices(model.spec, estimates)
    root = np.linalg.cholesky(np.array(model.covariance))
    drift = estimates[:, 0] + exogenous @ estimates[:, 1 : 1 + exogenous.shape[1]].T
    drift += model.trend(ordinals)
    paths = np.zeros((1 + len(ordinals) * size, lags + len(ordinals), size))
    before = np.arange(ordinals[0] - lags, ordinals[0])
    paths[0, :lags] = np.column_stack([history[name].at(before) for name in names])
    for row, ordinal in enumerate(ordinals.tolist()):
        now = paths[:, lags + row]
        for lag in range(1, lags + 1):
            now += paths[:, lags + row - lag] @ matrices[lag - 1].T
        now[0] += drift[row]
        now[1 + row * size : 1 + (row + 1) * size] += root.T
        for column, name in enumerate(names):
            if (cell := cells.get((name, ordinal))) and cell.mode == "imposed":
                now[:, column] = 0.0
                now[0, column] = cell.value
    return paths[:, lags:]


def conditions(
    names: tuple[str, ...], first: int, periods: int, cells: Mapping[Cell, Fixed]
) -> list[tuple[int, int, float]]:
    """The row, column and value of each conditional cell."""
    return [
        (ordinal - first, names.index(name), cell.value)
        for (name, ordinal), cell in cells.items()
        if cell.mode == "conditional" and name in names and 0 <= ordinal - first < periods
    ]


def _conditioned(
    paths: Floats, names: tuple[str, ...], first: int, cells: Mapping[Cell, Fixed]
) -> Floats:
    """Given the conditional cells, z is the least z that meets them plus what they leave free."""
    given = conditions(names, first, paths.shape[1], cells)
    if not given:
        return paths
    rows, columns, values = (np.array(each) for each in zip(*given, strict=True))
    basis, triangle = np.linalg.qr(paths[1:, rows, columns])
    least = basis @ np.linalg.solve(triangle.T, values - paths[0, rows, columns])
    loadings = paths[1:].reshape(len(paths) - 1, -1)
    centre = paths[0].ravel() + least @ loadings
    result = np.vstack([centre, loadings - basis @ (basis.T @ loadings)]).reshape(paths.shape)
    if not np.allclose(result[0, rows, columns], values, atol=1e-6 * (1 + np.abs(values).max())):
        raise InputError("The VAR is too unstable to be conditioned over so long a horizon.")
    result[:, rows, columns] = 0.0
    result[0, rows, columns] = values
    return result
