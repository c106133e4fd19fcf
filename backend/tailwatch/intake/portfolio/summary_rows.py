"""Rows that would count exposure twice, though nothing plainly calls them totals."""

import numpy as np
import polars as pl

from tailwatch.errors import Problem
from tailwatch.intake.column import any_cell
from tailwatch.intake.faults import listed
from tailwatch.intake.portfolio.findings import Findings
from tailwatch.intake.table.totals import Flags, distance_from_sum
from tailwatch.portfolio import SOURCE_ROW, TEXT_COLUMNS

_WORDS = {
    "all": r"(?:all[ae]?|overall|samtliga|hela|whole|summa|summe)\b|total|gesamt",
    "average": r"(?:average|mean|medel|medelvärde|genomsnitt|snitt|mittelwert|durchschnitt):?$",
    "part": r"(?:of which|o/w|thereof|varav|därav|davon|darunter)\b",
}
_EXACT, _ROUNDED = 1e-6, 5e-3


def without_summary_rows(table: pl.DataFrame, *, drop: bool, findings: Findings) -> pl.DataFrame:
    if "exposure" not in table.columns or table.height < 2:
        return table
    rows = table[SOURCE_ROW].filter(_summaries(table))
    if rows.is_empty():
        return table
    where = f"row{'s' * (len(rows) > 1)} {listed(rows.head(5), len(rows))}"
    if drop:
        findings.notices.append(f"Left out as a total: {where}.")
        kept = ~pl.col("row").is_in(rows.implode())
        findings.faults = [faults.filter(kept) for faults in findings.faults]
        return table.filter(~table[SOURCE_ROW].is_in(rows.implode()))
    if all(question.option != "total_rows" for question in findings.questions):
        findings.questions.append(
            Problem(
                cause=f"the exposure in {where} seems to be a total, an average or a part of other "
                'rows, and would be counted twice. Set the option total_rows to "drop" or "keep".',
                code="doubtful_total",
                row=rows[0],
                option="total_rows",
                choices=("drop", "keep"),
            )
        )
    return table


def _summaries(table: pl.DataFrame) -> Flags:
    amounts = table["exposure"].fill_null(0.0).to_numpy()
    names = [name for name in TEXT_COLUMNS if name in table.columns]
    called = _called(table.select(names), table.height)
    found = called["part"].copy()
    summed = np.where(found | called["average"], 0.0, amounts)
    if called["average"].any():
        mean = summed.sum() / max((summed > 0).sum(), 1)
        found |= called["average"] & np.isclose(amounts, mean, rtol=10 * _ROUNDED)
    unlabelled = np.zeros(table.height, bool)
    if names:
        blank = pl.col("id").is_null() if "id" in names else pl.col(names).is_null()
        unlabelled = table.select(pl.all_horizontal(blank)).to_series().to_numpy()
    for suspects, tolerance in (called["all"], _ROUNDED), (unlabelled, _EXACT):
        if suspects.any():
            distance = distance_from_sum(summed, suspects, np.zeros(int(suspects.sum()), bool))
            found[suspects] |= distance <= tolerance
    # 100, 200 and 300 are just three loans; a longer run that ends in its sum is hardly chance.
    if table.height > 3 and amounts[-1]:
        found[-1] |= np.isclose(amounts[-1], summed[:-1].sum(), rtol=_EXACT, atol=0)
    return found


def _called(labels: pl.DataFrame, height: int) -> dict[str, Flags]:
    """For each kind of word, the rows that have a label starting with one."""
    called = {kind: np.zeros(height, bool) for kind in _WORDS}
    if labels.width and (any_word := any_cell(labels, _starts("|".join(_WORDS.values())))).any():
        for kind, words in _WORDS.items():
            called[kind][any_word] = any_cell(labels.filter(any_word), _starts(words))
    return called


def _starts(words: str) -> pl.Expr:
    return pl.all().str.contains(f"(?i)^(?:- ?)?(?:{words})")
