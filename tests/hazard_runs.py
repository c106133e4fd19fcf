"""Hazard models and books for runs, and a plain simulator written from the equations."""

import numpy as np
import polars as pl
import pytest
from scipy import special

from tailwatch import stress_test
from tailwatch.models import hazard
from tests.books import portfolio

BASELINE = {"name": "Baseline"}
LINKS = {
    "probit": special.ndtr,
    "logit": special.expit,
    "cloglog": lambda index: -np.expm1(-np.exp(index)),
}


def typed(**fields):
    least = {"kind": "hazard", "formula": "~ 1", "frequency": "quarterly", "variance": 0.3}
    return hazard.load_model(least | {"coefficients": {"Intercept": -4.0}} | fields)


def book(covariates=None, **columns):
    made = portfolio(**columns)
    extra = (pl.Series(name, values) for name, values in (covariates or {}).items())
    return type(made)(made.table.with_columns(*extra))


def run(loans, model, scenarios=(BASELINE,), **settings):
    settings = {"levels": [0.99], "draws": 20_000, "threads": 1, **settings}
    return stress_test(loans, model, scenarios, **settings)


def effects(rng, shape, phi=0.0, correlation=None):
    """(draws, periods, segments), each standard normal."""
    z = rng.standard_normal(shape)
    if correlation is not None:
        z = z @ np.linalg.cholesky(correlation).T
    for t in range(1, shape[1]):
        z[:, t] = phi * z[:, t - 1] + np.sqrt(1 - phi**2) * z[:, t]
    return z


def plain_losses(rng, pd, exposure, count=1):
    """(draws, periods), from the PDs (draws, periods, rows): one random number for each."""
    count = np.broadcast_to(count, pd.shape[2]).astype(float)
    total = np.isinf(count)
    whole = np.where(total, 1, count)
    alive, losses = np.tile(whole, (len(pd), 1)), []
    for now in pd.swapaxes(0, 1):
        failed = np.where(total, alive * now, rng.binomial(alive.astype(int), now))
        alive -= failed
        losses.append(failed @ (exposure / whole))
    return np.column_stack(losses)


def assert_same_law(figures, losses):
    """Within four standard errors of the difference, which a right answer misses once in 15,000."""
    total, root = losses.sum(axis=1), np.sqrt(len(losses))
    error = np.hypot(total.std() / root, figures.expected_loss_se)
    assert figures.expected_loss == pytest.approx(total.mean(), abs=4 * error)
    var = np.quantile(total, 0.99)
    beyond = var + np.maximum(total - var, 0) / 0.01
    error = np.hypot(beyond.std() / root, figures.highest.es_se)
    assert figures.highest.es == pytest.approx(beyond.mean(), abs=4 * error)
    for row, loss in zip(getattr(figures, "periods", ()), losses.T, strict=False):
        error = np.hypot(loss.std() / root, row.expected_loss.se)
        assert row.expected_loss.value == pytest.approx(loss.mean(), abs=4 * error)
