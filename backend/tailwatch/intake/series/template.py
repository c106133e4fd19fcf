"""A small table to download and fill in. The figures are examples, not data."""

import polars as pl


def series_template() -> pl.DataFrame:
    """A row for each period and a column for each series, with the unit in brackets."""
    return pl.DataFrame(
        {
            "period": ["2024Q1", "2024Q2", "2024Q3", "2024Q4", "2025Q1"],
            "GDP (EUR million)": [131_250.5, 131_900.0, 132_410.5, 132_300.0, 133_020.5],
            "Unemployment (%)": [7.9, 8.1, 8.3, 8.2, None],
            "Bankruptcies (number)": [412, 455, 371, 468, 490],
        }
    )
