"""One law's maximum-likelihood fit."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from tailwatch.engine.arrays import Floats
from tailwatch.models.duration import pieces
from tailwatch.models.duration.laws import law_of
from tailwatch.models.duration.likelihood import RUNNING, Spells, log_likelihood
from tailwatch.models.duration.nonparametric import Steps
from tailwatch.models.duration.risks import Risk, Risks, blocks, parameters, with_parameters
from tailwatch.models.duration.sample import Sample, refuse
from tailwatch.models.duration.spec import Distribution
from tailwatch.models.hazard.newton import Evaluation, Peak, maximise
from tailwatch.models.timeseries.variables import quoted

LARGEST_SHAPE = {"piecewise": 60.0, "lognormal": 7.0, "loglogistic": 7.0, "weibull": 7.0}
_STILL_MOVING = 0.02
"""At a true peak the next step moves no loan's index by more than a trace."""


@dataclass(frozen=True, eq=False)
class Optimum:
    distribution: Distribution
    risks: list[Risk]
    log_likelihood: float
    covariance: Floats | None
    """Of each exit's coefficients and shape. Empty if it did not converge."""

    @property
    def converged(self) -> bool:
        return self.covariance is not None


def optimum(sample: Sample, distribution: Distribution, steps: Steps) -> Optimum:
    spells = sample.spells
    if distribution != "piecewise" and len(steps.times) == 1:
        refuse(
            "unidentified",
            "All the loans were seen at one and the same age, which tells nothing of a law's "
            'spread. Only a constant hazard can be fitted: choose "piecewise".',
        )
    # On orthonormal columns, an income in dollars is as easy as a dummy.
    maps = [
        linalg.solve_triangular(each, np.sqrt(len(spells.exit)) * np.eye(len(each)))
        for each in sample.triangles
    ]
    matrices = [matrix @ each for matrix, each in zip(sample.matrices, maps, strict=True)]
    breaks: list[pieces.Breaks] = [()] * len(maps)
    if distribution == "piecewise":
        breaks = [_first_breaks(sample, steps, matrices[k], k) for k in range(len(maps))]
    while True:
        risks, peak = _climb(distribution, breaks, matrices, spells)
        if distribution != "piecewise":
            break
        if (fewer := [pieces.without_empty_pieces(each, spells) for each in risks]) == breaks:
            break
        breaks = fewer
    if peak.converged:
        _refuse_separation(sample, risks, peak, maps)
    back = linalg.block_diag(
        *(part for m, e in zip(maps, risks, strict=True) for part in (m, np.eye(len(e.law.shape))))
    )
    covariance = back @ np.linalg.inv(-peak.at.hessian) @ back.T if peak.converged else None
    unscaled = [
        Risk(each.law, own @ each.beta, matrix)
        for each, own, matrix in zip(risks, maps, sample.matrices, strict=True)
    ]
    return Optimum(distribution, unscaled, peak.at.value, covariance)


def _first_breaks(sample: Sample, steps: Steps, matrix: Floats, exit: int) -> pieces.Breaks:
    if not np.allclose(matrix @ matrix.mean(axis=0), 1):
        refuse("no_intercept", "A piecewise hazard needs the formula's intercept.")
    asked = sample.spec.breaks
    wanted = pieces.chosen_breaks(sample.spells, steps, exit) if asked is None else asked
    return pieces.supported(wanted, sample.spells, exit)


def _climb(
    distribution: Distribution,
    breaks: Sequence[pieces.Breaks],
    matrices: Sequence[Floats],
    spells: Spells,
) -> tuple[list[Risk], Peak]:
    risks = []
    for number, (own, matrix) in enumerate(zip(breaks, matrices, strict=True)):
        left = spells.exit == number
        level = np.log(spells.middle.sum() / left.sum())
        risk = Risk(law_of(distribution, own), level * matrix.mean(axis=0), matrix)
        if len(matrices) > 1:
            # Censoring the other exit is exact for exact times, and otherwise a good start.
            alone = Spells(
                np.where(left, spells.lower, spells.middle),
                np.where(left, spells.upper, np.inf),
                np.where(left, 0, RUNNING),
            )
            start = _peak([risk], alone, distribution)
            if start.converged and np.abs(start.next_step).max() < _STILL_MOVING:
                (risk,) = with_parameters([risk], start.theta)
        risks.append(risk)
    peak = _peak(risks, spells, distribution)
    return with_parameters(risks, peak.theta), peak


def _peak(risks: Risks, spells: Spells, distribution: Distribution) -> Peak:
    def objective(theta: Floats) -> Evaluation | None:
        moved = with_parameters(risks, theta)
        if any((np.abs(each.law.shape) > LARGEST_SHAPE[distribution]).any() for each in moved):
            return None
        return log_likelihood(moved, spells)

    peak = maximise(objective, parameters(risks))
    if peak is None:
        refuse(
            "no_likelihood",
            "The likelihood cannot be worked out. Check for bounds that differ only by rounding.",
        )
    return peak


def _refuse_separation(sample: Sample, risks: Risks, peak: Peak, maps: Sequence[Floats]) -> None:
    """Under separation the likelihood levels off while the steps go on in one direction."""
    for number, (risk, block) in enumerate(zip(risks, blocks(risks), strict=True)):
        step = peak.next_step[block][: len(risk.beta)]
        if np.ptp(risk.matrix @ step) > _STILL_MOVING * risk.law.sigma:
            pull = np.abs(maps[number] @ step) * sample.matrices[number].std(axis=0)
            names = np.array(sample.designs[number].names)[pull > 0.05 * pull.max()]
            refuse(
                "separation",
                f"With {quoted(names.tolist())}, it can be told for certain whether some loans "
                f"have met their {sample.spec.exit_names[number]} (separation), so a coefficient "
                "would be infinite. Remove or coarsen the term.",
            )
    if np.abs(peak.next_step).max() > 10 * _STILL_MOVING:
        refuse(
            "unidentified",
            "The times do not pin down the law's shape: the likelihood rises without end. That "
            "happens when they take too few distinct values, or a piecewise hazard has too many "
            "breaks.",
        )
