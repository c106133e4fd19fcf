"""Small tables to download and fill in. The figures are examples, not estimates."""

import polars as pl


def portfolio_template() -> pl.DataFrame:
    """Two loans to one borrower, a loan to another, a pool and a sector total."""
    return pl.DataFrame(
        {
            "id": ["L-001", "L-002", "L-003", "P-001", "S-001"],
            "borrower": ["Example Steel", "Example Steel", "Example Homes", None, None],
            "bank": ["Example Bank"] * 5,
            "sector": ["Manufacturing", "Manufacturing", "Real estate", "Trade", "Households"],
            "rating": ["BBB", "BBB", "BB", "B", None],
            "exposure": [1_500_000, 250_000, 4_000_000, 12_000_000, 80_000_000],
            "pd": [0.002, 0.002, 0.01, 0.05, 0.004],
            "lgd": [0.45, 0.6, 0.25, 0.5, 0.15],
            "maturity": [3.0, 1.0, 5.0, 2.5, None],
            "count": ["1", "1", "1", "400", "inf"],
        }
    )


def rating_scale_template() -> pl.DataFrame:
    return pl.DataFrame(
        {
            "rating": ["AAA", "AA", "A", "BBB", "BB", "B", "CCC"],
            "pd": [0.0001, 0.0003, 0.0006, 0.002, 0.01, 0.05, 0.2],
        }
    )


def sector_map_template() -> pl.DataFrame:
    """By NACE Rev. 2 division. Property development shows a narrower rule winning."""
    rules = {
        "01-03": "Agriculture",
        "05-09, 35-39": "Mining and utilities",
        "10-33": "Manufacturing",
        "41-43": "Construction",
        "45-47": "Trade",
        "49-53": "Transport",
        "55-56": "Hotels and restaurants",
        "64-66": "Finance",
        "68, 41.1": "Real estate",
        "58-63, 69-99": "Services",
    }
    return pl.DataFrame({"codes": list(rules), "sector": list(rules.values())})
