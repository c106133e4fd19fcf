"""The generated books that the engine is timed on."""

import numpy as np
import polars as pl

from tailwatch.portfolio import SOURCE_ROW, Portfolio

ASSET_CORRELATIONS = np.array([0.149, 0.122, 0.151, 0.117, 0.063, 0.115, 0.200])
SECTOR_CORRELATION = 0.5
LGD = 0.45
SECTORS = [f"S{number}" for number in range(len(ASSET_CORRELATIONS))]
REFERENCE_MODEL = {
    "asset_correlation": dict(zip(SECTORS, ASSET_CORRELATIONS.tolist(), strict=True)),
    "sector_correlation": SECTOR_CORRELATION,
}


def reference_book(loans: int = 100_000) -> Portfolio:
    rng = np.random.default_rng(20040801)
    sector = rng.integers(0, len(SECTORS), loans)
    pd = np.clip(np.exp(rng.normal(np.log(0.005), 1, loans)), 0.0003, 0.2)
    exposure = np.exp(rng.normal(13, 1.5, loans))
    columns = {"sector": pl.Series(SECTORS).gather(sector), "exposure": exposure, "pd": pd}
    return Portfolio(pl.DataFrame({SOURCE_ROW: np.arange(loans) + 2, **columns, "lgd": LGD}))


def sector_numbers(book: Portfolio) -> np.ndarray:
    return book.table["sector"].cast(pl.Enum(SECTORS)).to_physical().to_numpy()
