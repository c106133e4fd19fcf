"""A last row whose exposure is the sum of the others, under a label that we do not know."""

import math

import polars as pl

from tailwatch.errors import Problem
from tailwatch.intake.portfolio.findings import Findings
from tailwatch.portfolio import SOURCE_ROW

_ALL = r"(?i)^(?:all[ae]?|overall|samtliga|hela|whole)\b"


def without_closing_total(table: pl.DataFrame, *, drop: bool, findings: Findings) -> pl.DataFrame:
    if "exposure" not in table.columns or table.height < 3:
        return table
    last, row = table["exposure"][-1], table[SOURCE_ROW][-1]
    if not last or not math.isclose(last, table["exposure"][:-1].sum(), rel_tol=1e-6):
        return table
    # 100, 200 and 300 are just three loans, unless the third says that it is all of them.
    labels = (text[-1:] for text in table if text.dtype == pl.String)
    if table.height == 3 and not any(label.str.contains(_ALL).any() for label in labels):
        return table
    if drop:
        findings.notices.append(f"Left out as a total: row {row}.")
        findings.faults = [faults.filter(pl.col("row") != row) for faults in findings.faults]
        return table[:-1]
    if all(question.option != "total_rows" for question in findings.questions):
        findings.questions.append(
            Problem(
                cause="the exposure is the sum of the rows above, so this may be a total. "
                'Set the option total_rows to "drop" or "keep".',
                code="doubtful_total",
                row=row,
                option="total_rows",
                choices=("drop", "keep"),
            )
        )
    return table
