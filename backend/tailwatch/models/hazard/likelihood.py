"""The log-likelihood with the effects integrated out, and its analytic derivatives.

The parameters are the coefficients, then each standard deviation, then any persistence. An effect
is written σz, so the likelihood is smooth and even in σ, and zero needs no special case. By Louis's
identity the gradient is the posterior mean of the score that known effects would give, and the
Hessian is the posterior mean of their Hessian plus the posterior covariance of their score.
"""

from dataclasses import dataclass

import numpy as np

from tailwatch.engine.arrays import Floats, Ints, sum_by
from tailwatch.engine.links import Link
from tailwatch.models.hazard.chain import smooth
from tailwatch.models.hazard.links import log_probability
from tailwatch.models.hazard.newton import Evaluation
from tailwatch.models.hazard.outcomes import Outcomes, points_of
from tailwatch.models.hazard.quadrature import adaptive_nodes

MOST_PERSISTENCE, LARGEST_SIGMA = 0.99, 20.0
_HOPELESS_INDEX = {Link.CLOGLOG: 40.0, Link.PROBIT: 100.0, Link.LOGIT: 1000.0}


@dataclass(frozen=True, eq=False)
class Integrated(Evaluation):
    effect: Floats
    """(cells,): each effect's mean given the data."""
    effect_sd: Floats


@dataclass(frozen=True, eq=False)
class Likelihood:
    """A cell is a segment in a period: segment * periods + period."""

    link: Link
    outcomes: tuple[Outcomes, ...]
    periods: int
    sigma_of_segment: Ints
    """Which standard deviation each segment has; -1 for none."""
    persistent: bool = False
    nodes: int = 25

    @property
    def coefficients(self) -> int:
        return int(self.outcomes[0].matrix.shape[1])

    @property
    def sigmas(self) -> int:
        return int(self.sigma_of_segment.max()) + 1

    def without_effects(self, beta: Floats) -> Evaluation | None:
        value, gradient, hessian = 0.0, np.zeros(len(beta)), np.zeros((len(beta),) * 2)
        for each in self.outcomes:
            level, slope, bend = log_probability(self.link, each.defaulted, each.index(beta))
            value += float(each.count @ level)
            gradient += (each.count * slope) @ each.matrix
            hessian += each.gram(each.count * bend)
        return _if_finite(Evaluation(value, gradient, hessian))

    def __call__(self, theta: Floats) -> Evaluation | None:
        size, sigmas = self.coefficients, self.sigmas
        spread = theta[size : size + sigmas]
        indexes = [each.index(theta[:size]) for each in self.outcomes]
        if self._is_outside(theta, spread, indexes):
            return None
        group = np.repeat(self.sigma_of_segment, self.periods)
        sigma, cells = np.append(spread, 0.0)[group], len(group)
        member = (group[:, None] == np.arange(sigmas)).astype(np.float64)
        pairs = zip(self.outcomes, indexes, strict=True)
        points = [points_of(each, index, self.link, cells) for each, index in pairs]
        z, log_joint = adaptive_nodes(points, self.link, sigma, self.nodes)

        scores = np.zeros((cells, self.nodes, size + 1))  # The last is by the cell's own σ.
        bends, moments = [], []
        for each in points:
            index = each.index[:, None] + (sigma[:, None] * z)[each.cell]
            level, slope, bend = log_probability(self.link, each.outcomes.defaulted, index)
            log_joint += each.by_cell(level)
            moments.append(each.shares @ each.outcomes.matrix)
            each.add_products(scores[..., :size], slope, moments[-1])
            scores[..., size] += z * each.by_cell(slope)
            bends.append(bend)
        top = log_joint.max(axis=1, keepdims=True)
        log_cell = top + np.log(np.exp(log_joint - top).sum(axis=1, keepdims=True))
        gain, posterior, gradient, hessian = self._moments(z, log_joint - log_cell, scores, theta)

        of_sigma = np.arange(size, size + sigmas)
        for each, bend, moment in zip(points, bends, moments, strict=True):
            weighted, effects = bend * posterior[each.cell], z[each.cell]
            hessian[:size, :size] += each.outcomes.gram(each.shares.T @ weighted.sum(axis=1))
            weighted *= effects
            mixed = (member[each.cell] * weighted.sum(axis=1)[:, None]).T @ moment
            hessian[of_sigma, :size] += mixed
            hessian[:size, of_sigma] += mixed.T
            own = sum_by(each.cell, each.count * (weighted * effects).sum(axis=1), cells)
            hessian[of_sigma, of_sigma] += own @ member
        mean = (posterior * z).sum(axis=1)
        deviation = np.sqrt((posterior * (z - mean[:, None]) ** 2).sum(axis=1))
        value = float(log_cell.sum() + gain)
        return _if_finite(
            Integrated(value, gradient, hessian, sigma * mean, np.abs(sigma) * deviation)
        )

    def _is_outside(self, theta: Floats, spread: Floats, indexes: list[Floats]) -> bool:
        survivors = (
            i for i, each in zip(indexes, self.outcomes, strict=True) if not each.defaulted
        )
        return bool(
            (self.persistent and abs(theta[-1]) > MOST_PERSISTENCE)
            or np.abs(spread).max(initial=0) > LARGEST_SIGMA
            or any(index.max(initial=0) > _HOPELESS_INDEX[self.link] for index in survivors)
        )

    def _moments(
        self, z: Floats, log_posterior: Floats, scores: Floats, theta: Floats
    ) -> tuple[float, Floats, Floats, Floats]:
        """The gain from persistence, the posterior, and the score's mean and covariance."""
        size, total = self.coefficients, len(theta)
        gain, posterior = 0.0, np.exp(log_posterior)
        # A spare last place takes the σ of the segments that have none.
        gradient, covariance = np.zeros(total + 1), np.zeros((total + 1, total + 1))
        for segment, which in enumerate(self.sigma_of_segment):
            inside = slice(segment * self.periods, (segment + 1) * self.periods)
            places = [*range(size), size + which if which >= 0 else total]
            if self.persistent:
                chain = smooth(z[inside], log_posterior[inside], scores[inside], float(theta[-1]))
                gain, posterior[inside] = gain + chain.gain, chain.posterior
                gradient[total - 1] += chain.gradient
                wider = [*places, total - 1]
                covariance[np.ix_(wider, wider)] += chain.information
            means = posterior[inside, None, :] @ scores[inside]
            gradient[places] += means.sum(axis=(0, 1))
            if not self.persistent:
                centred = (scores[inside] - means) * np.sqrt(posterior[inside, :, None])
                flat = centred.reshape(-1, size + 1)
                covariance[np.ix_(places, places)] += flat.T @ flat
        return gain, posterior, gradient[:total], covariance[:total, :total]


def _if_finite(found: Evaluation) -> Evaluation | None:
    return found if np.isfinite(found.value) and np.isfinite(found.hessian).all() else None
