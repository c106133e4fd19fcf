"""Capital by Basel's IRB formulas (Basel Framework, CRE31 and CRE32), without the old 1.06."""

from collections.abc import Mapping, Sequence
from typing import get_args

import numpy as np
import polars as pl
from scipy import special

from tailwatch.analysis.exercise.spec import BaselClass
from tailwatch.analysis.exercise.why.loans import Loans
from tailwatch.analysis.exercise.why.results import BaselBook, BaselCapital, BaselFigures
from tailwatch.engine.arrays import Floats, Ints, sum_by
from tailwatch.errors import InputError, Problem
from tailwatch.models.factor.correlation import basel_corporate
from tailwatch.spec import suggest

LEVEL = 0.999
CLASSES: tuple[BaselClass, ...] = get_args(BaselClass)
CORPORATE, SOVEREIGN, MORTGAGE, REVOLVING, OTHER_RETAIL = range(len(CLASSES))
PD_FLOORS = np.array([0.0005, 0.0, 0.0005, 0.001, 0.0005])
LEAST_PD_FOR_MATURITY = 1e-5
"""The adjustment has a pole at 2.9e-6, which a sovereign's PD can reach."""
USUAL_MATURITY, MATURITIES = 2.5, (1.0, 5.0)
ROWS_AT_ONCE = 30_000
"""So that the formula's many steps stay in the cache."""


def irb(kind: Ints, pd: Floats, maturity: Floats) -> tuple[Floats, Floats]:
    """For each unit of exposure times LGD: the capital for one year, and the maturity's factor.

    `pd` has its floor already. A loan in default needs no capital, as its loss is expected.
    """
    rho, is_retail = basel_corporate(pd), kind > SOVEREIGN
    risky = np.expm1(-35 * pd[is_retail]) / np.expm1(-35.0)
    other = 0.03 * risky + 0.16 * (1 - risky)
    rho[is_retail] = np.choose(kind[is_retail] - MORTGAGE, [0.15, 0.04, other])
    stressed = (special.ndtri(pd) + np.sqrt(rho) * special.ndtri(LEVEL)) / np.sqrt(1 - rho)
    b = np.square(0.11852 - 0.05478 * np.log(pd.clip(LEAST_PD_FOR_MATURITY)))
    longer = (1 + (maturity.clip(*MATURITIES) - USUAL_MATURITY) * b) / (1 - 1.5 * b)
    return special.ndtr(stressed) - pd, np.where(is_retail, 1.0, longer)


def check_classes(classes: Mapping[str, BaselClass], sectors: Sequence[str]) -> None:
    for name in classes:
        if name not in sectors:
            cause = f'basel_classes: no portfolio has a sector "{name}"; {suggest(name, sectors)}'
            raise InputError(Problem(cause=cause, option=f"basel_classes.{name}"))


def basel_capital(loans: Loans, classes: Mapping[str, BaselClass]) -> BaselCapital | None:
    check_classes(classes, loans.sectors)
    table, exposure = loans.portfolio.table, loans.row_exposure
    if "pd" not in table.columns:
        return None
    kinds = [CLASSES.index(classes.get(each, "corporate")) for each in loans.sectors]
    kind, given = np.array(kinds, np.int8)[loans.row_sector], table["pd"].to_numpy()
    pd, years = np.maximum(given, PD_FLOORS[kind]), np.broadcast_to(np.nan, table.height)
    if "maturity" in table.columns:
        years = table["maturity"].to_numpy()
    loss = table.select(pl.col("exposure") * loans.portfolio.lgd).to_series().to_numpy()
    sums = np.zeros((len(loans.banks), len(CLASSES), len(BaselFigures.model_fields)))
    for some in (slice(at, at + ROWS_AT_ONCE) for at in range(0, table.height, ROWS_AT_ONCE)):
        numbers = (each[some] for each in (exposure, loss, pd, years))
        _add_figures(sums, loans.row_bank[some], kind[some], *numbers)

    notices = []
    unmapped = np.array([each not in classes for each in loans.sectors])[loans.row_sector]
    for rows, said in (
        (unmapped, "was given no Basel class, and is taken as corporate. Set the class of any "
                   "retail or sovereign sector in the exercise"),
        (given < pd, "has a PD below Basel's floor, which the formula uses and the simulation "
                     "does not"),
        (np.isnan(years) & (kind <= SOVEREIGN), "is not retail and has no maturity, so 2.5 years "
                                                "is used"),
        (given == 1, "is in default. Its loss is expected, so it needs no capital here"),
    ):  # fmt: skip
        if share := exposure.sum(where=rows) / (exposure.sum() or 1.0):
            part = "All" if rows.all() else f"{100 * share:.3g}% of"
            notices.append(f"{part} the system's exposure {said}.")
    banks = {name: _book(own) for name, own in zip(loans.banks, sums, strict=True)}
    return BaselCapital(system=_book(sums.sum(axis=0)), banks=banks, notices=notices)


def _add_figures(
    sums: Floats, bank: Ints, kind: Ints, exposure: Floats, loss: Floats, pd: Floats, years: Floats
) -> None:
    """To `sums` (banks, classes, figures)."""
    one_year, longer = irb(kind, pd, np.where(np.isnan(years), USUAL_MATURITY, years))
    cell, cells = bank.astype(np.int64) * len(CLASSES) + kind, len(sums) * len(CLASSES)
    amounts = exposure, loss * pd, loss * one_year * longer, loss * one_year
    sums += np.column_stack([sum_by(cell, each, cells) for each in amounts]).reshape(sums.shape)


def _book(sums: Floats) -> BaselBook:
    """From (classes, figures)."""

    def figures(row: Floats) -> BaselFigures:
        return BaselFigures(**dict(zip(BaselFigures.model_fields, row.tolist(), strict=True)))

    classes = {name: figures(row) for name, row in zip(CLASSES, sums, strict=True) if row[0]}
    return BaselBook(whole=figures(sums.sum(axis=0)), classes=classes)
