"""Loss laws worked out without the engine: closed forms, convolution and brute force."""

import numpy as np
from scipy import integrate, special, stats

LINKS = {
    "probit": stats.norm.cdf,
    "logit": special.expit,
    "cloglog": lambda x: 1 - np.exp(-np.exp(x)),
}


def conditional_pd(pd, rho, z):
    return stats.norm.cdf((stats.norm.ppf(pd) + np.sqrt(rho) * z) / np.sqrt(1 - rho))


def vasicek(pd, rho, level):
    """VaR and ES of the default rate of an infinitely fine book (Vasicek, 2002)."""
    z = stats.norm.ppf(level)
    tail, _ = integrate.quad(lambda x: conditional_pd(pd, rho, x) * stats.norm.pdf(x), z, 12)
    return conditional_pd(pd, rho, z), tail / (1 - level)


def convolved(losses, pds, rho):
    """P(L = 0, 1, 2, ...) for whole-number losses under one factor, integrated on a fine grid."""
    z = np.linspace(-9, 9, 1441)
    law = np.zeros((len(z), sum(losses) + 1))
    law[:, 0] = 1
    for loss, pd in zip(losses, pds, strict=True):
        p = conditional_pd(pd, rho, z)[:, None]
        law = law * (1 - p) + np.roll(law, loss, axis=1) * p
    weights = stats.norm.pdf(z)
    return weights @ law / weights.sum()


def measures(law, level, step=1.0):
    """VaR and ES of a law on 0, step, 2 step, ..., with ES taken as the mean of the quantiles."""
    cumulative = np.cumsum(law)
    values = step * np.arange(len(law))
    within_tail = np.diff(np.maximum(cumulative, level), prepend=level)
    return values[np.searchsorted(cumulative, level)], values @ within_tail / (1 - level)


def moments(law):
    values = np.arange(len(law))
    mean = values @ law
    return mean, np.sqrt((values - mean) ** 2 @ law)


def dense_losses(book, world, link, draws, seed):
    """(draws, periods, banks), by one random number for every borrower, period and draw."""
    rng = np.random.default_rng(seed)
    obligors, positions = book.obligors, book.positions
    shift = world.shift(rng.standard_normal((draws, world.dimension)))
    lent = np.zeros((book.size, book.banks))
    lent[positions.obligor, positions.bank] = positions.loss
    losses = np.zeros((draws, shift.shape[1], book.banks))
    for i in range(book.size):
        index = obligors.intercept[i] + obligors.slope[i] * shift[:, :, obligors.segment[i]]
        p = LINKS[link](index)
        if np.isinf(obligors.count[i]):
            gone = 1 - np.cumprod(1 - p, axis=1)
        else:
            hits = rng.random((int(obligors.count[i]), *p.shape)) < p
            gone = np.logical_or.accumulate(hits, axis=2).mean(axis=0)
        losses += np.diff(gone, axis=1, prepend=0)[:, :, None] * lent[i]
    return losses
