"""A central bank that follows a known rule, written out apart from the product's code."""

import numpy as np

from tailwatch import fit
from tailwatch.series import Frequency, Series

EDGES = [-0.375, -0.125, 0.125, 0.375]
SPEC = {"rate": "repo", "formula": "~ x", "edges": EDGES}


def monthly(name, values, first=2000 * 12, **described):
    return Series(name, Frequency.MONTHLY, first + np.arange(len(values)), values, **described)


def bank(months=120, seed=0, slope=0.15, sigma=0.15, pull=0.0):
    """Moves in quarter points. `pull` draws the rate towards 5."""
    rng = np.random.default_rng(seed)
    x, rates = rng.normal(size=months), [5.0]
    for each in x[1:]:
        wanted = slope * each + pull * (5 - rates[-1]) + sigma * rng.normal()
        rates.append(rates[-1] + round(4 * wanted) / 4)
    return {"repo": monthly("repo", rates, unit="per cent"), "x": monthly("x", x)}


def rule(series=None, **changes):
    return fit("policy-rate", SPEC | changes, series=series or bank())


def as_csv(series):
    periods, columns = series["repo"].periods, (each.values for each in series.values())
    rows = [("month", *series), *zip(periods, *columns, strict=True)]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)
