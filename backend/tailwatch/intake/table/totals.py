"""Finds total rows, which would count an amount twice. A borrower may be called Total, too."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from tailwatch.errors import InputError
from tailwatch.intake.column import Column, any_cell
from tailwatch.intake.numbers import DecimalMark, looks_like_number, parse_numbers
from tailwatch.intake.table.grid import Grid

_WORD = (
    r"(?:grand |sub[- ]?)?totals?|totalt|totalsumma|(?:del|slut)?summa|sum"
    r"|(?:zwischen|gesamt|end)?summe|(?:ins)?gesamt|gesamtergebnis"
)
_QUICK = ["total", "sum", "gesamt", "ergebnis"]
_EXACT = rf"(?i)^(?:{_WORD}) ?[:.]?$"
_LOOSE = rf"(?i)^(?:{_WORD})(?:$|[ :.(])| (?:{_WORD}|ergebnis):?$"
_ROUNDING = 1e-3
Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Totals:
    """Row numbers."""

    certain: list[int]
    doubtful: list[int]
    not_adding_up: list[int]
    """Those of `certain` that are labelled as totals but are not the sum of the rows."""


def find_totals(body: Grid, decimal: DecimalMark | None) -> Totals:
    if body.cells.height < 2:
        return Totals([], [], [])
    labelled = any_cell(body.cells, pl.all().str.contains_any(_QUICK, ascii_case_insensitive=True))
    labelled[labelled] = any_cell(body.cells.filter(labelled), pl.all().str.contains(_LOOSE))
    candidates = labelled.copy()
    others = body.cells.height - int(labelled.sum())
    found = body.cells.filter(labelled)
    always_filled = [
        text.name
        for text in body.cells
        if text.null_count() - found[text.name].null_count() <= max(0.1 * others, 1)
    ]
    # Excel's AutoSum leaves a last row with no label at all.
    last = pl.Series(body.cells.row(-1), dtype=pl.String).drop_nulls()
    gaps = any(body.cells[name][-1] is None for name in always_filled)
    candidates[-1] |= body.complete and gaps and bool(looks_like_number(last).all())
    if not candidates.any():
        return Totals([], [], [])

    found, labelled = body.cells.filter(candidates), labelled[candidates]
    figures = np.sum([looks_like_number(text).to_numpy() for text in found], axis=0)
    words = np.sum([text.is_not_null().to_numpy() for text in found], axis=0) - figures
    sparse = np.zeros(found.height, bool)
    for name in always_filled:
        sparse |= found[name].is_null().to_numpy()
    exact = any_cell(found, pl.all().str.contains(_EXACT))
    likely, only_likely = exact | sparse & labelled, candidates.copy()
    only_likely[candidates] = likely
    closeness = np.full(found.height, np.inf)
    for index, text in enumerate(found):
        if looks_like_number(text).any():
            values = _amounts(body.column(index), decimal)
            closeness = np.fmin(closeness, distance_from_sum(values, candidates, likely))
            if likely.any() and not likely.all():
                # A borrower called Total is among the rows that the real total adds up.
                distance = distance_from_sum(values, only_likely, likely[likely])
                closeness[likely] = np.fmin(closeness[likely], distance)

    bare = sparse & (words <= 1)
    adds_up = closeness <= np.where(labelled, _ROUNDING, 1e-9)
    certain = (adds_up & (exact | bare)) | (exact & bare) | ((closeness <= 1e-9) & sparse)
    if not labelled[-1] and words[-1] == 0 and body.cells.height < 4:
        certain[-1], bare[-1] = False, adds_up[-1]
    doubtful = ~certain & (exact | (bare & (labelled | adds_up)) | (closeness <= 1e-9))
    numbers = body.rows.filter(candidates).to_numpy()
    off = certain & ~adds_up & (figures > 0) & body.complete
    return Totals(numbers[certain].tolist(), numbers[doubtful].tolist(), numbers[off].tolist())


def _amounts(column: Column, decimal: DecimalMark | None) -> NDArray[np.float64]:
    try:
        numbers = parse_numbers(column, decimal)
    except InputError:
        # Whichever mark it is, this one keeps the sums true: 1.500 + 700 = 2.200.
        numbers = parse_numbers(column, "." if column.text.str.contains(",").any() else ",")
    return numbers.values.fill_null(0.0).to_numpy()


def distance_from_sum(
    values: NDArray[np.float64], candidates: Flags, likely: Flags
) -> NDArray[np.float64]:
    """How near each candidate is, relatively, to the sum above it, below it or of all rows."""
    places = np.flatnonzero(candidates)
    with np.errstate(all="ignore"):
        running = np.cumsum(np.where(candidates, 0.0, values))
        sums = np.diff(np.r_[0.0, running[places], running[-1]])
        sizes = np.diff(np.r_[-1, places, len(values)]) - 1
        # Equalling one neighbour proves nothing, unless the row already looks like a total.
        least = np.where(likely, 1, 2)
        above = np.where(sizes[:-1] >= least, sums[:-1], np.nan)
        below = np.where(sizes[1:] >= least, sums[1:], np.nan)
        whole = np.where(sizes.sum() >= least, running[-1], np.nan)
        distances = np.abs(np.stack([above, below, whole]) / values[places] - 1)
    return np.asarray(np.fmin.reduce(distances, axis=0))
