"""The readers as a notebook calls them: a path or a polars frame, and options as keywords."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import polars as pl

from tailwatch.errors import InputError
from tailwatch.intake import portfolio, series
from tailwatch.intake.table import Source
from tailwatch.portfolio import Portfolio
from tailwatch.spec import parse

if TYPE_CHECKING:
    from tailwatch.scenarios import Scenario

Table = str | PathLike[str] | pl.DataFrame


def read_portfolio(table: Table, /, **options: Any) -> Portfolio:
    """Read and check a portfolio. The options are those of the command line and REST."""
    return portfolio.read_portfolio(source_of(table), parse(portfolio.PortfolioOptions, options))


def read_series(table: Table, /, **options: Any) -> series.SeriesFile:
    """Read a file of time series. The result has `series`, by name, and `notices`."""
    return series.read_series(source_of(table), parse(series.SeriesOptions, options))


def read_scenario(table: Table, /, **options: Any) -> "Scenario":
    """Read a scenario's JSON, or a table of paths. The options are those for series."""
    from tailwatch.scenarios.files import scenario_in  # Reading a portfolio need not wait for it.

    return scenario_in(source_of(table), parse(series.SeriesOptions, options))[0]


def source_of(table: Table) -> Source:
    if isinstance(table, pl.DataFrame):
        return Source.from_frame(table)
    if not isinstance(table, str | PathLike):
        raise InputError("give a path or a polars frame; polars.from_pandas converts a pandas one")
    return Source(Path(table))
