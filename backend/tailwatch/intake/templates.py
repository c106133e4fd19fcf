"""Every template, by the name that REST and the command line give it."""

from typing import Literal

import polars as pl

from tailwatch.intake import portfolio, series

TemplateName = Literal["portfolio", "rating-scale", "sector-map", "series"]


def template(name: TemplateName) -> pl.DataFrame:
    return {
        "portfolio": portfolio.portfolio_template,
        "rating-scale": portfolio.rating_scale_template,
        "sector-map": portfolio.sector_map_template,
        "series": series.series_template,
    }[name]()
