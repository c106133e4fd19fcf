"""Refuses a second table on the sheet, whose figures would get the periods of the first."""

from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl

from tailwatch.errors import InputError, Problem
from tailwatch.intake.column import Column
from tailwatch.intake.series.body import Cells
from tailwatch.intake.series.period_choice import holds_periods
from tailwatch.intake.series.roles import number_share
from tailwatch.intake.series.sample import Sample
from tailwatch.intake.series.spelling import PERIOD, period_marks
from tailwatch.intake.series.words import Role, role_of
from tailwatch.intake.table import Grid

_HEADINGS_COMPARED = 6


def refuse_table_above(above: Grid, header_row: int) -> None:
    sample = Sample.of(above)
    rows, first = np.arange(len(sample.cells)), sample.filled.argmax(axis=1)
    beside = sample.figures.sum(axis=1) > sample.figures[rows, first]
    if len(dated := np.flatnonzero((sample.marks[rows, first] > 0) & beside)) > 1:
        cause = (
            f"there are figures here, above a table that starts in row {header_row}. "
            "Set the options header_row and last_row to read one table at a time."
        )
        row = above.rows[int(dated[0])]
        raise InputError(Problem(cause=cause, code="second_table", row=row, option="header_row"))


def refuse_table_beside(columns: Mapping[int, Column], chosen: Sequence[int]) -> None:
    """Such as date, GDP, date, CPI, where the two columns of dates differ."""
    period = columns[chosen[0]]
    for index, column in columns.items():
        # A repeated heading has been given its column's letter.
        role = role_of(column.name.partition(" (column ")[0])
        if index in chosen or role == Role.DETAIL or column.text.equals(period.text):
            continue
        named = role == Role.PERIOD and period_marks(column.text.drop_nulls().head(20)).any()
        if not (named or holds_periods(column)):
            continue
        left, right = sorted((index, chosen[0]))
        figures = [
            i
            for i, each in columns.items()
            if i not in (index, *chosen) and role_of(each.name) != Role.PERIOD
            if number_share(each)
        ]
        if any(left < i < right for i in figures) and any(i > right for i in figures):
            cause = (
                f'these periods are not those in "{period.name}", so there seem to be two tables '
                "side by side. Set the options period_column and value_columns to read one."
            )
            raise InputError(
                Problem(
                    cause=cause, code="second_table", column=column.name, option="value_columns"
                )
            )


def refuse_table_below(body: Grid, heads: Cells, dated: Sequence[int]) -> None:
    """Where periods run across, a later row of periods heads another table."""
    cells = body.cells[:, list(dated[:_HEADINGS_COMPARED])]
    years = cells.select(pl.all().cast(pl.Int32, strict=False)).to_numpy().astype(float)
    rising = (np.abs(np.diff(years)) == 1).all(axis=1) & (np.abs(years[:, 0] - 2000) < 200)
    # A count may step from 2001 to 2002 too, but then its row has a label of its own.
    labels = (body.cells[:, i].eq_missing(heads[i]) for i in range(dated[0]))
    like_header = pl.select(pl.all_horizontal(pl.repeat(True, cells.height), *labels)).to_series()
    after_gap = (body.rows.diff() > 1).fill_null(False)
    heading = rising & (like_header | after_gap).to_numpy() & (cells.width > 1)
    heading |= period_marks(cells[:, 0]) == PERIOD
    for position in np.flatnonzero(heading).tolist():
        written = pl.Series(cells.row(position), dtype=pl.String).drop_nulls()
        if body.cells.row(position) != heads and period_marks(written).all():
            row = body.rows[position]
            cause = (
                "a second table with its own periods seems to start here. Set the option "
                f"last_row to {row - 1} to read the first, or header_row to {row} for the second."
            )
            raise InputError(
                Problem(
                    cause=cause,
                    code="second_table",
                    row=row,
                    option="last_row",
                    choices=(str(row - 1),),
                )
            )
