"""Applies a factor model to a portfolio."""

import math
from collections.abc import Collection

import numpy as np
from scipy import special

from tailwatch.engine.arrays import Floats, Ints
from tailwatch.engine.book import Book, Obligors
from tailwatch.engine.links import Link
from tailwatch.engine.world import LinearWorld
from tailwatch.errors import InputError, Problem
from tailwatch.models.binding import Binding, codes, ledger
from tailwatch.models.factor.correlation import basel_corporate, square_root
from tailwatch.models.factor.spec import MAX_SECTORS, FactorModel
from tailwatch.portfolio import Portfolio
from tailwatch.spec import suggest


def bind(model: FactorModel, portfolio: Portfolio) -> Binding:
    if "pd" not in portfolio.table.columns:
        raise InputError(
            "the factor model needs a PD for every row, and this portfolio has none; "
            "add a pd column, or read the file with a rating scale"
        )
    entries = ledger(portfolio)
    pd = portfolio.table["pd"].to_numpy()[entries.first_row]
    sectors, sector = codes(portfolio, "sector")
    sector = sector[entries.first_row]

    correlation = _asset_correlation(model, pd, sectors, sector)
    if model.sector_correlation == 1:
        segment, factors = np.zeros_like(sector), np.ones((1, 1))
    else:
        segment, factors = sector, _sector_matrix(model, sectors)
    obligors = Obligors(
        Link.PROBIT,
        intercept=special.ndtri(pd) / np.sqrt(1 - correlation),
        slope=np.sqrt(correlation / (1 - correlation)),
        segment=segment,
        count=entries.count,
        horizon_pd=pd,
    )
    notices = []
    if model.sector_correlation != 1 and len(sectors) == 1:
        notices.append("The portfolio has one sector, so the sector correlation has no effect.")
    return Binding(
        Book(obligors, entries.positions, max(len(entries.bank_names), 1)),
        LinearWorld(np.zeros((1, len(factors))), square_root(factors)[:, None, :]),
        entries,
        tuple(notices),
    )


def _asset_correlation(model: FactorModel, pd: Floats, sectors: list[str], sector: Ints) -> Floats:
    given = model.asset_correlation
    if isinstance(given, dict):
        _require(sectors, given, "asset_correlation")
    values = [given[name] if isinstance(given, dict) else given for name in sectors]
    typed = np.array([np.nan if value == "basel" else value for value in values])[sector]
    return np.where(np.isnan(typed), basel_corporate(pd), typed) if "basel" in values else typed


def _sector_matrix(model: FactorModel, sectors: list[str]) -> Floats:
    if len(sectors) > MAX_SECTORS:
        raise InputError(
            f"the portfolio has {len(sectors):,} sectors, and at most {MAX_SECTORS:,} can each "
            "have a factor; group them with a sector map"
        )
    if isinstance(model.sector_correlation, float):
        return _equal_correlations(model.sector_correlation, len(sectors))
    names, matrix = model.named_matrix()
    if names is None:
        between = matrix[~np.eye(len(matrix), dtype=bool)]
        if len(matrix) == len(sectors) and len(np.unique(between)) <= 1:
            return matrix  # Every order of the sectors gives the same model.
        raise InputError(
            'sector_correlation does not say which row is which sector; list them in "sectors"'
        )
    _require(sectors, names, "sector_correlation")
    places = [names.index(name) for name in sectors]
    return matrix[np.ix_(places, places)]


def _equal_correlations(value: float, sectors: int) -> Floats:
    if sectors > 1 and value < -1 / (sectors - 1):
        lowest = math.ceil(-1e4 / (sectors - 1)) / 1e4
        raise InputError(
            Problem(
                cause=f"a sector_correlation of {value:g} between all {sectors} sectors is not "
                f"positive semi-definite: the lowest possible is {lowest:g}",
                code="not_positive_semidefinite",
                option="sector_correlation",
                suggestion=lowest,
            )
        )
    return value + (1 - value) * np.eye(sectors)


def _require(sectors: list[str], known: Collection[str], field: str) -> None:
    missing = [name for name in sectors if name not in known]
    if missing:
        unused = [name for name in known if name not in sectors]
        raise InputError(
            [
                Problem(
                    cause=f'{field} has no value for the portfolio\'s sector "{name}"'
                    + (f"; {suggest(name, unused)}" if unused else ""),
                    code="unknown_sector",
                    option=field,
                )
                for name in missing[:100]
            ],
            problem_count=len(missing),
        )
