"""What every model family does to a portfolio before it adds its own probabilities."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np
import polars as pl

from tailwatch.engine.arrays import Floats, Ints
from tailwatch.engine.book import Book, Positions
from tailwatch.engine.severity import Severity
from tailwatch.engine.world import World
from tailwatch.errors import InputError, Problem
from tailwatch.intake.labels import may_repeat
from tailwatch.portfolio import NOT_GIVEN, Portfolio
from tailwatch.spec import suggest

MAX_BANKS = 1000
LARGEST_POOL = 1e15
"""A larger one cannot be counted down exactly, and is a sector total in all but name."""
ColumnT = TypeVar("ColumnT")


@dataclass(frozen=True, eq=False)
class Binding:
    """A model applied to a portfolio."""

    book: Book
    world: World
    ledger: "Ledger"
    notices: tuple[str, ...] = ()
    severity: Severity | None = None

    @property
    def bank_names(self) -> list[str]:
        """Empty if the portfolio names no bank."""
        return self.ledger.bank_names

    def by_bank(self, columns: Sequence[ColumnT]) -> dict[str, ColumnT]:
        """From the engine's columns, in which a lone bank has none apart from the whole book's."""
        return dict(zip(self.bank_names, columns[1:] or columns, strict=False))


@dataclass(frozen=True, eq=False)
class Ledger:
    """A portfolio's rows gathered into obligors, each of which defaults as a whole."""

    first_row: Ints
    """(obligors,): the row that gives each its PD and sector."""
    given_count: Floats
    positions: Positions
    bank_names: list[str]
    position_of_row: Ints
    is_granular: bool = False

    @cached_property
    def of_row(self) -> Ints:
        """(rows,): each one's obligor."""
        return self.positions.obligor[self.position_of_row]

    @cached_property
    def count(self) -> Floats:
        return np.full(len(self.given_count), np.inf) if self.is_granular else self.given_count

    def granular(self) -> "Ledger":
        return replace(self, is_granular=True)

    def with_lgd(self, segment: Ints, lgd: Sequence[float | None]) -> Positions:
        """`lgd` has one for each segment, or None to keep the portfolio's."""
        positions = self.positions
        losses = positions.exposure * np.array(lgd, np.float64)[segment[positions.obligor]]
        return replace(positions, loss=np.where(np.isnan(losses), positions.loss, losses))

    def check_balance(self, balance: str) -> None:
        if balance == "constant" and np.isfinite(self.count).any():
            cause = (
                "A constant balance needs a portfolio of sector totals alone (count inf), "
                "since a borrower defaults only once."
            )
            raise InputError(Problem(cause=cause, option="balance", choices=("surviving",)))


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
    count = np.where(count > LARGEST_POOL, np.inf, count)
    if "borrower" not in table.columns:
        return Ledger(rows, count, Positions(rows, bank, exposure, loss), bank_names, rows)

    repeated, leader_row = repeated_rows(table["borrower"]), rows.copy()
    named = pl.DataFrame({"borrower": table["borrower"].gather(repeated), "row": repeated})
    leader_row[repeated] = named.select(pl.col("row").min().over("borrower")).to_series().to_numpy()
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
    return Ledger(rows[leads], count[leads], positions, bank_names, pair)


def repeated_rows(names: pl.Series) -> Ints:
    """The rows whose name may occur twice. Sorting hashes is far quicker than comparing texts."""
    return np.flatnonzero((may_repeat(names.hash()) & names.is_not_null()).to_numpy())


def codes(portfolio: Portfolio, column: str) -> tuple[list[str], Ints]:
    """A text column's distinct labels in order, and each row's place among them."""
    labels = portfolio.table.select(portfolio.labels(column)).to_series()
    names = labels.unique().sort().to_list()
    return names, labels.cast(pl.Enum(names)).to_physical().to_numpy().astype(np.int64)


def match_sectors(labels: Sequence[str], known: Sequence[str], chosen: Mapping[str, str]) -> Ints:
    """Each of a portfolio's sectors' place among a model's. Only spelling is passed over."""
    for label, name in chosen.items():
        if label not in labels:
            hint = suggest(label, labels)
            raise InputError(f'sectors: the portfolio has no sector "{label}"; {hint}')
        if name not in known:
            raise InputError(f'sectors: the model has no sector "{name}"; {suggest(name, known)}')
    matches = [chosen.get(label) or same_name(label, known) for label in labels]
    if missing := [label for label, name in zip(labels, matches, strict=True) if name is None]:
        problems = [
            Problem(
                cause=f'The model has no sector "{label}". Say which of its sectors that follows.',
                code="unknown_sector",
                option=f"sectors.{label}",
                choices=tuple(known),
            )
            for label in missing[:100]
        ]
        raise InputError(problems, problem_count=len(missing))
    return np.array([known.index(name) for name in matches])


def same_name(label: str, known: Sequence[str]) -> str | None:
    def folded(name: str) -> list[str]:
        return name.casefold().replace("_", " ").replace("-", " ").split()

    if label in known:
        return label
    if label == NOT_GIVEN and len(known) == 1:
        return known[0]
    alike = [name for name in known if folded(name) == folded(label)]
    return alike[0] if len(alike) == 1 else None
