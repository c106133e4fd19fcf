"""Small portfolios built in memory."""

import numpy as np
import polars as pl

from tailwatch.portfolio import NUMBER_COLUMNS, SOURCE_ROW, Portfolio


def portfolio(**columns):
    """Scalars are repeated. LGD is 1 unless given, so that a loss equals its exposure."""
    rows = max(np.size(values) for values in columns.values())
    table = pl.DataFrame(
        {
            name: pl.Series(
                list(values) if np.ndim(values) else [values] * rows,
                dtype=pl.Float64 if name in NUMBER_COLUMNS else pl.String,
                strict=False,
            )
            for name, values in {"lgd": 1.0, **columns}.items()
        }
    )
    return Portfolio(table.with_columns((pl.int_range(rows) + 2).alias(SOURCE_ROW)))


def lognormal_book(loans, seed=0, **columns):
    rng = np.random.default_rng(seed)
    return portfolio(
        **{
            "exposure": np.exp(rng.normal(3, 1, loans)),
            "pd": np.clip(np.exp(rng.normal(np.log(0.01), 1, loans)), 0.0003, 0.3),
            "sector": rng.choice(["A", "B", "C"], loans).tolist(),
            **columns,
        }
    )
