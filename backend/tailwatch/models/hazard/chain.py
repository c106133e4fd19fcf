"""Persistent effects: a forward filter and a smoother over one segment's quadrature nodes.

The AR(1) law is the independent one times a Gaussian copula density for each pair of neighbouring
periods, so the filter starts from the weights that the independent model gives.
"""

from dataclasses import dataclass

import numpy as np

from tailwatch.engine.arrays import Floats


@dataclass(frozen=True, eq=False)
class Chain:
    gain: float
    """The log-likelihood less that of independent effects."""
    posterior: Floats
    """(periods, nodes)"""
    gradient: float
    """By the persistence."""
    information: Floats
    """The score's posterior covariance, with the persistence last and its own curvature added."""


def smooth(z: Floats, log_posterior: Floats, scores: Floats, phi: float) -> Chain:
    """`scores` is (periods, nodes, parameters): each cell's score if its effect were known."""
    periods, nodes, size = scores.shape
    rest = 1 - phi**2
    cross = z[:-1, :, None] * z[1:, None, :]
    squares = z[:-1, :, None] ** 2 + z[1:, None, :] ** 2
    log_copula = (phi * cross - phi**2 * squares / 2) / rest - np.log(rest) / 2
    bracket = (1 + phi**2) * cross - phi * squares
    first = phi / rest + bracket / rest**2
    second = (1 + phi**2 + 2 * phi * cross - squares) / rest**2 + 4 * phi * bracket / rest**3

    gain, filtered = 0.0, log_posterior[0]
    back = np.empty_like(cross)  # P(the node before | this node, the past)
    for t in range(periods - 1):
        joint = filtered[:, None] + log_copula[t]
        top = joint.max(axis=0)
        back[t] = np.exp(joint - top)
        total = back[t].sum(axis=0)
        back[t] /= total
        filtered = top + np.log(total) + log_posterior[t + 1]
        scale = np.logaddexp.reduce(filtered)
        gain, filtered = gain + scale, filtered - scale
    posterior = np.empty((periods, nodes))
    posterior[-1] = np.exp(filtered)
    for t in reversed(range(periods - 1)):
        posterior[t] = back[t] @ posterior[t + 1]

    pairs = back * posterior[1:, None, :]
    means = (pairs * first).sum(axis=(1, 2))
    first -= means[:, None, None]
    own = np.zeros((periods, nodes, size + 1))
    own[..., :size] = scores - np.einsum("tq,tqp->tp", posterior, scores)[:, None]
    flat = own.reshape(-1, size + 1)
    information = flat.T @ (flat * posterior.reshape(-1, 1))
    information[-1, -1] += (pairs * (first**2 + second)).sum()
    past, across = own[0], np.zeros_like(information)  # The score so far, given the latest node.
    for t in range(periods - 1):
        weighted = pairs[t] * first[t]
        across += past.T @ pairs[t] @ own[t + 1]
        across[-1] += weighted.sum(axis=1) @ past + weighted.sum(axis=0) @ own[t + 1]
        past = back[t].T @ past + own[t + 1]
        past[:, -1] += (back[t] * first[t]).sum(axis=0)
    return Chain(gain, posterior, float(means.sum()), information + across + across.T)
