"""Small histories with a known truth."""

import numpy as np
import polars as pl

from tailwatch.engine.links import Link
from tailwatch.models import hazard
from tailwatch.models.history_data import HistoryData
from tailwatch.spec import parse

LEAST = {"formula": "default ~ x", "period": "quarter", "segment": "sector"}


def quarter(t):
    return f"{2000 + t // 4}Q{t % 4 + 1}"


def panel(seed=1, *, loans=60, periods=16, sigma=(0.5, 0.8), link="cloglog", phi=0.0, trials=1):
    """The index is -2 + 0.5 x + the effect."""
    rng = np.random.default_rng(seed)
    effect = rng.standard_normal((len(sigma), periods))
    for t in range(1, periods):
        effect[:, t] = phi * effect[:, t - 1] + np.sqrt(1 - phi**2) * effect[:, t]
    k, t, _ = (each.ravel() for each in np.indices((len(sigma), periods, loans)))
    x = rng.standard_normal(len(k))
    pd = Link[link.upper()].probability(-2 + 0.5 * x + np.array(sigma)[k] * effect[k, t])
    return pl.DataFrame(
        {
            "quarter": [quarter(each) for each in t],
            "sector": np.array(list("ABCDEFG"))[k],
            "x": x,
            "firms": trials,
            "default": rng.binomial(trials, pd),
        }
    )


def spec(**fields):
    return parse(hazard.HazardSpec, LEAST | fields)


def fit(table, series=None, **fields):
    return hazard.fit(spec(**fields), HistoryData(table, series or {}))
