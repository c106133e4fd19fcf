"""What a loan history holds, column by column."""

from datetime import date

import polars as pl

from tailwatch.intake.history import History
from tailwatch.intake.kinds import Kind
from tailwatch.record import Record

EXAMPLES = 5


class HistoryColumn(Record):
    type: Kind
    missing: int
    distinct: int
    lowest: bool | float | str | None
    highest: bool | float | str | None
    examples: list[str]
    """The first few distinct values."""


class HistorySummary(Record):
    rows: int
    columns: dict[str, HistoryColumn]


def summarise_history(history: History) -> HistorySummary:
    columns = {each.name: _column(each, history.types[each.name]) for each in history.table}
    return HistorySummary(rows=history.table.height, columns=columns)


def _column(column: pl.Series, kind: Kind) -> HistoryColumn:
    known = column.drop_nulls()
    lowest, highest = (str(e) if isinstance(e, date) else e for e in (known.min(), known.max()))
    first = known.head(1000).unique(maintain_order=True).head(EXAMPLES).cast(pl.String)
    return HistoryColumn(
        type=kind,
        missing=column.null_count(),
        distinct=known.n_unique(),
        lowest=lowest,
        highest=highest,
        examples=(first.str.strip_suffix(".0") if kind == "number" else first).to_list(),
    )
