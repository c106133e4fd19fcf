"""The portfolios' columns as a few labels each, by which contributions are added up."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import polars as pl

from tailwatch.analysis.exercise.combine import SOURCE_TAPE
from tailwatch.analysis.exercise.why.loans import Loans
from tailwatch.engine.arrays import Ints, sum_by
from tailwatch.formatting import exact
from tailwatch.models.binding import codes
from tailwatch.models.timeseries.variables import quoted
from tailwatch.portfolio import NOT_GIVEN, SOURCE_ROW, Portfolio

MOST_COLUMNS, MOST_LABELS, MOST_NUMBERS, BANDS = 30, 100, 12, 10
BAND_SAMPLE = 50_000
OTHER_VALUES = "(all other values)"
NOT_BROKEN_DOWN = (SOURCE_ROW, "id", "borrower", "count", "bank", "sector")


@dataclass(frozen=True, eq=False)
class Breakdown:
    column: str
    labels: list[str]
    of_row: Ints


def breakdowns(loans: Loans, notices: list[str]) -> list[Breakdown]:
    """Bank and sector come first. A column with one value says nothing, and is left out."""
    table = loans.portfolio.table
    columns = [
        name
        for name in sorted(table.columns, key=lambda name: name != "rating")
        if name not in NOT_BROKEN_DOWN and table[name].ne_missing(table[name].head(1)).any()
    ]
    if SOURCE_TAPE in columns and _has_one_tape_a_bank(loans):
        columns.remove(SOURCE_TAPE)
    if left := columns[MOST_COLUMNS:]:
        notices.append(f"There are too many columns, so none is given by {quoted(left)}.")
    return [
        Breakdown("bank", loans.banks, loans.row_bank),
        Breakdown("sector", loans.sectors, loans.row_sector),
        *(_of_column(loans, table[name]) for name in columns[:MOST_COLUMNS]),
    ]


def _has_one_tape_a_bank(loans: Loans) -> bool:
    """A tape's rows lie together."""
    ends = np.cumsum(loans.portfolio.table[SOURCE_TAPE].rle().struct["len"].to_numpy())
    held = (np.count_nonzero(np.bincount(each)) for each in np.split(loans.row_bank, ends[:-1]))
    return sum(held) == len(loans.banks)


def _of_column(loans: Loans, column: pl.Series) -> Breakdown:
    if column.dtype.is_numeric():
        return _banded(column)
    if column.dtype in (pl.Date, pl.Datetime) and column.n_unique() > MOST_NUMBERS:
        column = column.dt.year()
    labels, of_row = codes(Portfolio(column.to_frame("value")), "value")
    if len(labels) <= MOST_LABELS:
        return Breakdown(column.name, labels, of_row)
    largest = np.argsort(-sum_by(of_row, loans.row_exposure), kind="stable")[:MOST_LABELS]
    place = np.full(len(labels), MOST_LABELS)
    place[largest] = np.arange(MOST_LABELS)
    return Breakdown(column.name, [*(labels[at] for at in largest), OTHER_VALUES], place[of_row])


def _banded(column: pl.Series) -> Breakdown:
    """A few values stand for themselves. More are cut at round numbers near their deciles."""
    values = column.cast(pl.Float64).to_numpy()
    missing = np.isnan(values)
    known = values[~missing] if missing.any() else values
    sample = known[:: len(known) // BAND_SAMPLE + 1]
    edges = np.unique(sample)
    if len(edges) <= MOST_NUMBERS and len(edges := np.unique(known)) <= MOST_NUMBERS:
        labels, edges = [exact(each, 10) for each in edges], edges[1:]
    else:
        cuts = np.unique(np.quantile(sample, np.arange(1, BANDS) / BANDS, method="lower"))
        for digits in range(2, 18):
            edges = np.unique([float(f"{each:.{digits}g}") for each in cuts])
            if len(edges) == len(cuts):
                break
        said = [exact(each, digits) for each in edges]
        between = (f"{low} to under {high}" for low, high in pairwise(said))
        labels = [f"Under {said[0]}", *between, f"{said[-1]} and over"]
    of_row = np.zeros(len(values), np.uint8)
    for edge in edges:  # With so few, this is quicker than a search.
        of_row += values >= edge
    of_row[missing] = len(labels)
    return Breakdown(column.name, [*labels, NOT_GIVEN], of_row)
