"""What every model family does to a portfolio before it adds its own probabilities."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from tailwatch.engine.arrays import Floats, Ints
from tailwatch.engine.book import Book, Positions
from tailwatch.engine.world import World
from tailwatch.errors import InputError
from tailwatch.portfolio import Portfolio

MAX_BANKS = 1000


@dataclass(frozen=True, eq=False)
class Binding:
    """A model applied to a portfolio."""

    book: Book
    world: World
    bank_names: list[str]
    """Empty if the portfolio names no bank."""
    notices: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Ledger:
    """A portfolio's rows gathered into obligors, each of which defaults as a whole."""

    first_row: Ints
    """(obligors,): the row that gives each its PD and sector."""
    count: Floats
    positions: Positions
    bank_names: list[str]


def ledger(portfolio: Portfolio) -> Ledger:
    table = portfolio.table
    rows = np.arange(table.height)
    bank_names, bank = codes(portfolio, "bank") if "bank" in table.columns else ([], rows * 0)
    if len(bank_names) > MAX_BANKS:
        raise InputError(
            f"the portfolio names {len(bank_names):,} banks, and the limit is {MAX_BANKS:,}; "
            "check that the bank column is the right one"
        )
    exposure = table["exposure"].to_numpy()
    loss = table.select(pl.col("exposure") * portfolio.lgd).to_series().to_numpy()
    count = table["count"].to_numpy() if "count" in table.columns else np.ones(table.height)
    if "borrower" not in table.columns:
        return Ledger(rows, count, Positions(rows, bank, exposure, loss), bank_names)

    numbered, row = table.select("borrower").with_row_index("row"), pl.col("row")
    leader = pl.when(pl.col("borrower").is_null()).then(row).otherwise(row.min().over("borrower"))
    leader_row = numbered.select(leader).to_series().to_numpy()
    leads = leader_row == rows
    obligor = (np.cumsum(leads) - 1)[leader_row]
    banks = max(len(bank_names), 1)
    pairs, pair = np.unique(obligor * banks + bank, return_inverse=True)
    positions = Positions(
        pairs // banks,
        pairs % banks,
        np.bincount(pair, exposure).astype(np.float64),
        np.bincount(pair, loss).astype(np.float64),
    )
    return Ledger(rows[leads], count[leads], positions, bank_names)


def codes(portfolio: Portfolio, column: str) -> tuple[list[str], Ints]:
    """A text column's distinct labels in order, and each row's place among them."""
    labels = portfolio.table.select(portfolio.labels(column)).to_series()
    names = labels.unique().sort().to_list()
    return names, labels.cast(pl.Enum(names)).to_physical().to_numpy().astype(np.int64)
