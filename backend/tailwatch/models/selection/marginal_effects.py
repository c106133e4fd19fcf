"""Average marginal effects on a probability Φ(x·b), with errors by the delta method."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from tailwatch.engine.arrays import Floats
from tailwatch.models.formulas import Design
from tailwatch.models.hazard.results import Estimate
from tailwatch.models.selection.bivariate import log_density
from tailwatch.models.selection.results import SelectionEffect


@dataclass(frozen=True, eq=False)
class Fitted:
    estimates: Floats
    covariance: Floats | None

    def part(self, which: slice, sign: int = 1) -> Self:
        covariance = None if self.covariance is None else self.covariance[which, which]
        return type(self)(sign * self.estimates[which], covariance)


def separable(design: Design) -> list[str]:
    """The factors that can move while all other terms stand still.

    One in an interaction cannot, nor can x beside I(x**2).
    """
    reads = {name: set(factor.node.columns) for name, factor in design.factors.items()}
    tied = {part.factor for parts in design.columns if len(parts) > 1 for part in parts}
    # fill(x, 0) can move without missing(x).
    others = {n: own for n, own in reads.items() if design.factors[n].node.operation != "missing"}
    return [
        name
        for name, own in reads.items()
        if name not in tied and not any(own & each for n, each in others.items() if n != name)
    ]


def marginal_effects(design: Design, matrix: Floats, fitted: Fitted) -> dict[str, SelectionEffect]:
    """`matrix` may have further columns after the design's."""
    beta, names, count = fitted.estimates, design.names, len(matrix)
    index = matrix @ beta
    density = np.exp(log_density(index))
    slope, slope_gradient = density.mean(), -(density * index) @ matrix / count

    def effect(
        value: float, gradient: Floats, against: str | None, spread: float | None = None
    ) -> SelectionEffect:
        covariance = fitted.covariance
        se = None if covariance is None else np.sqrt(max(gradient @ covariance @ gradient, 0))
        return SelectionEffect(**dict(Estimate.of(value, se)), against=against, spread=spread)

    def at_level(own: list[int], level: int | None) -> tuple[float, Floats]:
        """The mean probability, and its gradient, if every row had this column of `own` set."""
        moved = index - matrix[:, own] @ beta[own] + (0 if level is None else beta[level])
        weights = np.exp(log_density(moved)) / count
        gradient = weights @ matrix
        gradient[own] = [weights.sum() * (at == level) for at in own]
        return special.ndtr(moved).mean(), gradient

    found = {}
    for name in separable(design):
        levels = design.factors[name].levels
        own = [at for at, parts in enumerate(design.columns) if parts and parts[0].factor == name]
        values = matrix[:, own[0]]
        if not levels and not ((values == 0) | (values == 1)).all():
            gradient = beta[own[0]] * slope_gradient
            gradient[own[0]] += slope
            found[name] = effect(slope * beta[own[0]], gradient, None, values.std())
            continue
        reference = levels[0] if levels else "0"
        has_own = design.columns[own[0]][0].level == reference
        base, base_gradient = at_level(own, own[0] if has_own else None)
        for at in own[has_own:]:
            mean, gradient = at_level(own, at)
            found[names[at]] = effect(mean - base, gradient - base_gradient, reference)
    return found
