"""Newton's method for a log-likelihood that need not be concave far from its peak."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tailwatch.engine.arrays import Floats

TOLERANCE = 1e-8
"""On the squared length of the next step, in standard errors."""
_MOST_STEPS, _MOST_HALVINGS, _NEAR, _OFF_SADDLE = 100, 25, 1e-3, 0.1


@dataclass(frozen=True, eq=False)
class Evaluation:
    value: float
    gradient: Floats
    hessian: Floats


Objective = Callable[[Floats], Evaluation | None]
"""None outside the parameters' domain."""


@dataclass(frozen=True, eq=False)
class Peak:
    theta: Floats
    at: Evaluation
    converged: bool
    """The gradient is nil, and the curvature is negative in every direction."""
    next_step: Floats


def maximise(
    objective: Objective, start: Floats, tolerance: float = TOLERANCE, most_steps: int | None = None
) -> Peak | None:
    """None if the start is outside the domain."""
    theta, at = start, objective(start)
    if at is None:
        return None
    for _ in range(most_steps or _MOST_STEPS):
        step, concave = _direction(at)
        gain = float(at.gradient @ step)
        if concave and gain < tolerance:
            return Peak(theta, at, True, step)
        # Near the peak a gain is smaller than the error of the value, so the gradient leads.
        slack = _NEAR if concave and gain < _NEAR else 0.0
        for halvings in range(_MOST_HALVINGS):
            trial = theta + step / 2**halvings
            there = objective(trial)
            if there is not None and there.value > at.value - slack:
                theta, at = trial, there
                break
        else:
            break
    return Peak(theta, at, False, _direction(at)[0])


def _direction(at: Evaluation) -> tuple[Floats, bool]:
    if not len(at.gradient):
        return at.gradient, True
    scale = 1 / np.sqrt(np.maximum(np.abs(np.diag(at.hessian)), 1e-100))
    curvatures, axes = np.linalg.eigh(-at.hessian * np.outer(scale, scale))
    along = axes.T @ (scale * at.gradient) / np.maximum(np.abs(curvatures), 1e-14)
    if curvatures[0] < -1e-8 and abs(along[0]) < _OFF_SADDLE:
        # At σ = 0 the gradient is nil even where the likelihood rises on both sides.
        along[0] = np.copysign(_OFF_SADDLE, along[0])
    return scale * (axes @ along), bool(curvatures[0] > 1e-14)
