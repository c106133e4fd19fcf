"""A small lender whose true parameters are known."""

import numpy as np
import polars as pl

from tailwatch.models.fitting import fit_kind
from tailwatch.models.history_data import HistoryData
from tailwatch.spec import parse

PROBIT = {"selection": "granted ~ income + branch", "outcome": "default ~ income + region"}
SURVIVAL = PROBIT | {"outcome": "days ~ income + region", "event": "default"}


def lender(rows=1200, rho=0.6, seed=0):
    """Income is in dollars. `rho` is between granting and default, and so −ρ for survival."""
    random = np.random.default_rng(seed)
    wealth, branch, whim, luck = random.standard_normal((4, rows))
    region = random.choice(["east", "north", "west"], rows)
    risk = rho * whim + np.sqrt(1 - rho**2) * luck
    life = np.exp(6.6 + 0.4 * wealth - 0.3 * (region == "west") - 0.8 * risk)
    followed = random.integers(300, 700, rows)
    table = pl.DataFrame(
        {
            "granted": 0.2 + 0.5 * wealth + 0.9 * branch + whim > 0,
            "default": life <= followed,
            "days": np.ceil(np.minimum(life, followed)),
            "income": 50_000 + 10_000 * wealth,
            "branch": branch,
            "region": region,
        }
    )
    seen = (pl.when("granted").then(name) for name in ("default", "days"))
    return table.with_columns(seen).with_columns(pl.col(pl.Boolean).cast(pl.Int64))


def fitted(spec, table=None, kind=None):
    family = fit_kind(kind or f"selection-{'survival' if 'event' in spec else 'probit'}")
    return family.fit(parse(family.spec, spec), HistoryData(lender() if table is None else table))
