"""Every template, by the name that REST and the command line give it."""

from typing import Literal

import polars as pl

from tailwatch.intake import portfolio, series

TemplateName = Literal["banks", "firms", "portfolio", "rating-scale", "sector-map", "series"]


def template(name: TemplateName) -> pl.DataFrame:
    return {
        "banks": banks_template,
        "firms": firms_template,
        "portfolio": portfolio.portfolio_template,
        "rating-scale": portfolio.rating_scale_template,
        "sector-map": portfolio.sector_map_template,
        "series": series.series_template,
    }[name]()


def banks_template() -> pl.DataFrame:
    """In the portfolios' currency and unit. Only bank and CET1 are needed. They are examples."""
    return pl.DataFrame(
        {
            "bank": ["North Bank", "South Bank", "Savings Bank"],
            "as of": ["2025-12-31"] * 3,
            "CET1": [15200, 8400, 950],
            "RWA": [98000, 61500, None],
            "total assets": [310000, 172000, 12400],
            "pre-provision income": [3100, 1450, None],
        }
    )


def firms_template() -> pl.DataFrame:
    """For Merton PDs: a row for each firm and date. The figures are examples, not data."""
    return pl.DataFrame(
        {
            "firm": ["Alder", "Birch", "Cedar"] * 2,
            "date": ["2025-01-31"] * 3 + ["2025-02-28"] * 3,
            "sector": ["Manufacturing", "Property", "Services"] * 2,
            "equity value": [5200, 1900, 840, 5050, 1720, 865],
            "equity volatility (%)": [34.5, 48.0, 55.5, 36.0, 52.5, 54.0],
            "short-term debt": [1400, 900, 310] * 2,
            "long-term debt": [3100, 4800, 420] * 2,
            "risk-free rate (%)": [2.4] * 3 + [2.3] * 3,
        }
    )
