"""A table to a checked `Portfolio`."""

from tailwatch.intake.portfolio.lookup_files import read_rating_scale, read_sector_map
from tailwatch.intake.portfolio.options import PortfolioOptions, Units
from tailwatch.intake.portfolio.preview import PortfolioPreview, preview_portfolio
from tailwatch.intake.portfolio.rating_scale import RatingScale
from tailwatch.intake.portfolio.reader import QualityReport, check_portfolio, read_portfolio
from tailwatch.intake.portfolio.sector_map import SectorMap, SectorRule
from tailwatch.intake.portfolio.templates import (
    portfolio_template,
    rating_scale_template,
    sector_map_template,
)

__all__ = [
    "PortfolioOptions",
    "PortfolioPreview",
    "QualityReport",
    "RatingScale",
    "SectorMap",
    "SectorRule",
    "Units",
    "check_portfolio",
    "portfolio_template",
    "preview_portfolio",
    "rating_scale_template",
    "read_portfolio",
    "read_rating_scale",
    "read_sector_map",
    "sector_map_template",
]
