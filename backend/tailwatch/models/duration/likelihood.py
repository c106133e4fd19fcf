"""The log-likelihood of censored times under one exit or two, with its derivatives.

Exact: ln h + ln S. Still running: ln S. Within an interval: the log chance of that exit there.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import linalg

from tailwatch.engine.arrays import Floats, Ints
from tailwatch.models.duration.laws import Local, log_exit_between
from tailwatch.models.duration.nodes import nodes
from tailwatch.models.duration.risks import Risk, Risks, blocks, taken
from tailwatch.models.hazard.newton import Evaluation
from tailwatch.models.timeseries.sample import Mask

RUNNING = -1
_ROWS, _NODE_ROWS = 20_000, 1000
"""At a time, which bounds the memory."""


@dataclass(frozen=True, eq=False)
class Spells:
    lower: Floats
    upper: Floats
    """Infinite while it runs."""
    exit: Ints
    """0, 1 for the competing one, or `RUNNING`."""

    @property
    def exact(self) -> Mask:
        return np.asarray(self.lower == self.upper)

    @property
    def bounded(self) -> Mask:
        """Left- or interval-censored."""
        return np.isfinite(self.upper) & ~self.exact

    @property
    def last_seen(self) -> Floats:
        return np.where(self.exit == RUNNING, self.lower, self.upper)

    @property
    def middle(self) -> Floats:
        return (self.lower + self.last_seen) / 2

    def take(self, rows: Ints | Mask) -> Self:
        return type(self)(self.lower[rows], self.upper[rows], self.exit[rows])


def log_likelihood(risks: Risks, spells: Spells) -> Evaluation | None:
    """None where it cannot be worked out in floating point."""
    where, value = blocks(risks), 0.0
    gradient, hessian = np.zeros(where[-1].stop), np.zeros((where[-1].stop,) * 2)
    joint = spells.bounded & (len(risks) > 1)
    with np.errstate(all="ignore"):
        for number, (risk, block) in enumerate(zip(risks, where, strict=True)):
            own = spells.exit == number
            for term, applies in (
                (_survival, (spells.lower > 0) & ~joint),
                (_hazard, own & spells.exact),
                (_interval, own & spells.bounded & ~joint),
            ):
                for rows in _chunks(applies, _ROWS):
                    logs, slopes, curvature = term(risk.take(rows), spells.take(rows))
                    value += logs.sum()
                    gradient[block] += slopes.sum(axis=0)
                    hessian[block, block] += curvature
            for rows in _chunks(own & joint, _NODE_ROWS):
                logs, slopes, curvature = _first_exit(taken(risks, rows), spells.take(rows), number)
                value += logs.sum()
                gradient += slopes.sum(axis=0)
                hessian += curvature
    finite = np.isfinite(value) and np.isfinite(gradient).all() and np.isfinite(hessian).all()
    return Evaluation(float(value), gradient, hessian) if finite else None


def exit_by(risks: Risks, horizon: float) -> tuple[Floats, Floats]:
    """Each loan's chance of the first exit by then, and its (loans, parameters) derivatives."""
    loans = len(risks[0].matrix)
    spells = Spells(np.zeros(loans), np.full(loans, horizon), np.zeros(loans, np.int64))
    with np.errstate(all="ignore"):
        one = len(risks) == 1
        logs, slopes, _ = _interval(risks[0], spells) if one else _first_exit(risks, spells, 0)
    return np.exp(logs), np.exp(logs)[:, None] * slopes


_Term = tuple[Floats, Floats, Floats]
"""Each loan's value and gradient, and the sum of their Hessians."""


def _chunks(mask: Mask, size: int) -> list[Ints]:
    rows = np.flatnonzero(mask)
    return [rows[start : start + size] for start in range(0, len(rows), size)]


def _survival(risk: Risk, spells: Spells) -> _Term:
    local = risk.law.cumulative(np.log(spells.lower), risk.index)
    logs = -np.exp(local.value)
    return logs, risk.slopes(local, logs), risk.curvature(local, logs)


def _hazard(risk: Risk, spells: Spells) -> _Term:
    local, ones = risk.law.log_hazard(np.log(spells.lower), risk.index), np.ones(len(risk.index))
    return local.value, risk.slopes(local, ones), risk.curvature(local, ones)


def _interval(risk: Risk, spells: Spells) -> _Term:
    """ln(1 - exp(H(lower) - H(upper))); `_survival` adds the rest of ln(F(upper) - F(lower))."""
    late = spells.lower > 0
    start = risk.law.cumulative(np.log(np.where(late, spells.lower, spells.upper)), risk.index)
    end = risk.law.cumulative(np.log(spells.upper), risk.index)
    log_start = np.where(late, start.value, -np.inf)
    gap, logs = log_exit_between(log_start, end.value)
    # Half of exp(-gap) is kept back, so that the outer product below cannot be 0 × ∞.
    early, later = (np.exp(each - gap / 2 - logs) for each in (log_start, end.value))
    half, rest = risk.slopes(end, later) - risk.slopes(start, early), np.exp(-gap / 2)
    curvature = risk.curvature(end, later * rest) - risk.curvature(start, early * rest)
    return logs, half * rest[:, None], curvature - half.T @ half


def _first_exit(risks: Risks, spells: Spells, number: int) -> _Term:
    """A mixture of exact times: its score is their mean score, and its Hessian their mean Hessian
    plus the variance of their scores."""
    from scipy import sparse

    y, log_mass = nodes(risks[number], risks[1 - number], spells.lower, spells.upper)
    peak = log_mass.max(axis=1)
    mass = np.exp(log_mass - peak[:, None])
    totals = mass.sum(axis=1)
    loan, node = np.nonzero(~(mass < 1e-12))
    y, shares = y[loan, node], mass[loan, node] / totals[loan]
    # The work on the nodes is in the index and the shape; the covariates come in loan by loan.
    starts = np.searchsorted(loan, np.arange(len(peak) + 1))
    mean = sparse.csr_array((shares, np.arange(len(y)), starts))
    ones, scores, gradients, curvatures = np.ones(len(peak)), [], [], []
    for at, risk in enumerate(risks):
        local = risk.law.cumulative(y, risk.index[loan])
        factor = -np.exp(local.value)
        parts = [(factor * each.T).T for each in local[1:]]
        if at == number:
            hazard = risk.law.log_hazard(y, risk.index[loan])
            parts = [part + each for part, each in zip(parts, hazard[1:], strict=True)]
        means = Local(ones, *(mean @ each for each in parts))
        scores += [(parts[0] - means.m[loan])[:, None], parts[1] - means.s[loan]]
        gradients.append(risk.slopes(means, ones))
        curvatures.append(risk.curvature(means, ones))

    def covariance(left: int, right: int) -> Floats:
        """Of two of the `scores`. The even ones are an index's."""
        if left % 2 and right % 2:
            return np.asarray(scores[left].T @ (shares[:, None] * scores[right]))
        if left % 2:
            return covariance(right, left).T
        each = mean @ (scores[left] * scores[right])
        return np.asarray(
            risks[left // 2].matrix.T @ (each if right % 2 else each * risks[right // 2].matrix)
        )

    variance = np.block([[covariance(left, right) for right in range(4)] for left in range(4)])
    return peak + np.log(totals), np.hstack(gradients), linalg.block_diag(*curvatures) + variance
