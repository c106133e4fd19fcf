"""Average marginal effects on the one-period PD, with the effects integrated out."""

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.models.hazard.probabilities import PdCurves
from tailwatch.models.hazard.results import HazardEffect
from tailwatch.models.hazard.sample import Sample

_STEP = 0.005


def marginal_effects(
    sample: Sample, beta: Floats, index: Floats, curves: PdCurves
) -> dict[str, HazardEffect]:
    """A factor in an interaction has none: it cannot move while its products stand still."""
    design, weights = sample.design, sample.loans.trials
    below, above = curves.means(index, weights, np.array([-_STEP, _STEP]))
    slope = (above - below) / (2 * _STEP)
    interacting = {part.factor for parts in design.columns if len(parts) > 1 for part in parts}
    found = {}
    for name, factor in design.factors.items():
        own = [at for at, parts in enumerate(design.columns) if parts and parts[0].factor == name]
        if name in interacting or not own:
            continue
        values = sample.matrix[:, own[0] : own[-1] + 1]
        if not factor.levels and not ((values == 0) | (values == 1)).all():
            found[name] = HazardEffect(effect=slope * beta[own[0]], against=None)
            continue
        reference = factor.levels[0] if factor.levels else "0"
        has_own = design.columns[own[0]][0].level == reference
        moves = beta[own] if has_own else np.append(0.0, beta[own])
        base, *others = curves.means(index - values @ beta[own], weights, moves)
        for at, mean in zip(own[has_own:], others, strict=True):
            found[sample.terms[at]] = HazardEffect(effect=mean - base, against=reference)
    for at in range(len(design.columns), len(beta)):
        found[sample.terms[at]] = HazardEffect(effect=slope * beta[at], against=None)
    return found
