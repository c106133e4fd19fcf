"""The chance of one exit within an interval, before the other: the integral of f₁·S₂.

Each rule gives (loans, nodes) of log times, and of the log probability that each stands for.
"""

import numpy as np
from scipy import special

from tailwatch.engine.arrays import Floats
from tailwatch.models.duration.laws import FAR_LEFT, Piecewise, log_exit_between
from tailwatch.models.duration.risks import Risk

_STEPS = np.linspace(-2.5, 2.5, 21)
_SHARES = special.expit(np.pi * np.sinh(_STEPS))
_WEIGHTS = np.cosh(_STEPS) * _SHARES * (1 - _SHARES)
"""The tanh-sinh rule on (0, 1), which does not mind a singularity at either end."""
_ALL_GONE = 18.0
"""Of the other exit's cumulative hazard: what is left after that adds nothing."""


def nodes(own: Risk, other: Risk, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    rule = _pieces if isinstance(own.law, Piecewise) else _quantiles
    return rule(own, other, lower, upper)


def _quantiles(own: Risk, other: Risk, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """The nodes are quantiles of the exit's own law, so they follow its mass wherever that is."""
    start = np.log(lower)
    gone = np.logaddexp(other.law.log_cumulative(start, other.index), np.log(_ALL_GONE))
    end = np.minimum(np.log(upper), other.law.log_time(gone, other.index))
    before = own.law.log_cumulative(start, own.index)
    _, log_chance = log_exit_between(before, own.law.log_cumulative(end, own.index))
    log_share = log_chance[:, None] + np.log(_SHARES)
    further = np.where(log_share < FAR_LEFT, log_share, np.log(-np.log1p(-np.exp(log_share))))
    y = own.law.log_time(np.logaddexp(before[:, None], further), own.index[:, None])
    log_mass = (log_chance - np.exp(before))[:, None] + np.log(_WEIGHTS / _WEIGHTS.sum())
    return y, log_mass - np.exp(other.law.log_cumulative(y, other.index[:, None]))


def _pieces(own: Risk, other: Risk, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """Exact. Within a piece the time is a truncated exponential and the score is linear in it,
    so two nodes with its mean and variance give the derivatives exactly too."""
    edges = np.array([0.0, *sorted({*own.law.breaks, *other.law.breaks}), np.inf])
    cuts = np.clip(edges, lower[:, None], upper[:, None])
    start, width = cuts[:, :-1], np.diff(cuts)
    inside = np.log(np.minimum(edges[1:], 2 * edges[:-1] + edges[1]).clip(max=1e300))
    log_own, log_other = (
        each.law.log_hazard(inside, np.zeros(len(inside))).value - each.index[:, None]
        for each in (own, other)
    )
    log_rate = np.logaddexp(log_own, log_other)
    gap, log_chance = log_exit_between(np.full(1, -np.inf), log_rate + np.log(width + 1e-300))
    before = sum(
        np.exp(e.law.log_cumulative(np.log(start), e.index[:, None])) for e in (own, other)
    )
    log_mass = np.where(width > 0, log_own - log_rate + log_chance - before - np.log(2), -np.inf)
    small = gap < 1e-2
    mean = np.where(small, 0.5 - gap / 12, 1 / gap - 1 / np.expm1(gap))
    variance = np.where(small, 1 / 12 - gap**2 / 240, 1 / gap**2 - 0.25 / np.sinh(gap / 2) ** 2)
    # A node must stay off the piece's start, which belongs to the piece before.
    shares = (np.maximum(mean + side * np.sqrt(variance), 1e-9) for side in (-1, 1))
    return np.log(np.hstack([start + width * each for each in shares])), np.tile(log_mass, 2)
