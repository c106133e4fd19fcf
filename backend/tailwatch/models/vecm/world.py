"""The credit cycle as the engine sees it: the change in the log odds of the default measure."""

import numpy as np
from scipy import special

from tailwatch.engine.arrays import Floats
from tailwatch.engine.world import CurvedWorld
from tailwatch.errors import InputError
from tailwatch.models.timeseries.results import Caution
from tailwatch.models.var.design import lag_matrices
from tailwatch.models.var.dynamics import Fixed, MacroLaw, macro_law
from tailwatch.models.var.system import VarSystem
from tailwatch.models.var.uncertain import UncertainVar
from tailwatch.models.vecm.measure import Measure
from tailwatch.series import format_period
from tailwatch.series.units import WHOLE

NOTABLE_CHANCE = 0.001
NOTABLE_GAP = 0.1
"""In log odds: about a tenth of the PD."""


class CycleWorld(CurvedWorld):
    """Every segment moves alike. `opening` is the measure just before the start."""

    def __init__(
        self,
        measure: Measure,
        law: MacroLaw,
        opening: Floats,
        segments: int,
        *,
        prediction: bool,
        uncertain: UncertainVar | None = None,
    ) -> None:
        self._measure, self._law, self._segments = measure, law, segments
        self._prediction, self._uncertain = prediction, uncertain
        self._centre = law.centre(measure.variable, law.horizon)
        self._loadings = law.loadings(measure.variable, law.horizon) * prediction
        # Noise in a logarithm raises the mean rate by half its variance. In a plain rate, not.
        self.centring = np.square(self._loadings).sum(axis=0) / 2 * (measure.transform != "none")
        self._origin = measure.logit(opening) + self.centring
        self.parameters = uncertain.parameters if uncertain else 0
        self.noise = law.world.dimension

    def given(self, errors: Floats, noise: Floats) -> Floats:
        if self._uncertain:
            paths = self._uncertain.paths(errors, noise * self._prediction)
            values = paths.at(self._measure.variable, self._law.horizon)
        else:
            values = self._centre + noise @ self._loadings
        change = self._measure.logit(values) - self._origin
        return np.repeat(change[:, :, None], self._segments, axis=2)


def change_by_equation(
    system: VarSystem, measure: Measure, law: MacroLaw, base: MacroLaw
) -> dict[str, Floats]:
    """(periods,) for each variable: what its own shocks add to the measure's central log odds."""
    names, lags = system.spec.names, system.spec.lags
    matrices = lag_matrices(system.spec, system.estimates())
    apart = np.vstack([np.zeros((lags, len(names))), law.world.centre - base.world.centre])
    parts = np.zeros((len(names), *apart.shape))
    for row in range(lags, len(apart)):
        for lag, matrix in enumerate(matrices, start=1):
            parts[:, row] += parts[:, row - lag] @ matrix.T
        parts[:, row] += np.diag(apart[row] - parts[:, row].sum(axis=0))
    own, other = (each.centre(measure.variable, law.horizon) for each in (law, base))
    step = np.where(np.abs(own - other) > 1e-9, own - other, 1e-9)
    slope = (measure.logit(other + step) - measure.logit(other)) / step
    moved = parts[:, -len(own) :, names.index(measure.variable)]
    return dict(zip(names, moved * slope, strict=True))


def beyond_bounds(measure: Measure, law: MacroLaw) -> list[Caution]:
    """A warning if the measure can be drawn outside what a rate can be."""
    name, whole = measure.variable, WHOLE[measure.rate_in]
    if measure.transform == "logit":
        return []
    centre, spread = law.centre(name, law.horizon), law.spread(name, law.horizon)
    room = (
        np.log(whole) - centre if measure.transform == "log" else np.minimum(centre, whole - centre)
    )
    chance = float(special.ndtr(-room / np.maximum(spread, 1e-12)).max())
    if chance < NOTABLE_CHANCE:
        return []
    message = (
        f'"{name}" leaves 0 to 100% with a probability of up to {chance:.1%}, and is then held at '
        "the bound. Fit the model to its log odds, with a logit step, or shorten the horizon."
    )
    return [Caution(code="rate_beyond_bounds", message=message, subject=name)]


def milder_as_imposed(system: VarSystem, measure: Measure, law: MacroLaw) -> list[Caution]:
    """A VECM has no same-period terms, so an imposed slump can pass the measure by."""
    name = measure.variable
    cells = {at: Fixed(each.value, "conditional") for at, each in law.cells.items()}
    if cells == law.cells:
        return []
    try:
        other = macro_law(system, law.start, len(law.horizon), cells)
    except InputError:
        return []
    imposed, conditional = (each.centre(name, law.horizon) for each in (law, other))
    gap = measure.logit(conditional) - measure.logit(imposed)
    if gap.max() < NOTABLE_GAP:
        return []
    at = int(gap.argmax())
    message = (
        f'Imposed values reach "{name}" only through its lags. Read as conditional, the scenario '
        f"is more severe: the median is {measure.rate(conditional)[at]:.3g}% rather than "
        f"{measure.rate(imposed)[at]:.3g}% in {format_period(system.frequency, law.start + at)}."
    )
    return [Caution(code="milder_as_imposed", message=message, subject=name)]
