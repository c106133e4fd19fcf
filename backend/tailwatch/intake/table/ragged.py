"""Rows of a text file with more or fewer cells than the header, whose values may have slid."""

import polars as pl

from tailwatch.intake.faults import FAULT_SCHEMA, no_faults
from tailwatch.intake.table.grid import Grid
from tailwatch.intake.table.header import Row


def ragged_rows(body: Grid, header: Row, header_width: int, *, pad: bool) -> pl.DataFrame:
    widths = body.widths
    if widths is None or (widths == header_width).all():
        return no_faults()
    named = max(index for index, cell in enumerate(header.cells) if cell) + 1
    usual = max(header_width, int(widths.head(10_000).mode().sort()[0]))
    long = widths > usual
    # Empty cells at the end are harmless unless the last real cell may be empty as well.
    if not body.cells[:, named - 1].filter(~long).has_nulls():
        long &= False
    for index in range(named, body.cells.width):
        beyond = widths > min(index, usual) if index >= header_width else widths > usual
        long |= body.cells[:, index].is_not_null() & beyond
    short = (widths < named) & (not pad)
    cut = short & (body.rows == body.rows[-1])
    rows = pl.DataFrame({"row": body.rows, "width": widths, "long": long, "cut": cut})
    advice = (
        pl.when("long")
        .then(pl.lit("A cell that contains the separator must be put in quotation marks."))
        .when("cut")
        .then(pl.lit("The file seems to be cut short: export it again."))
        .otherwise(
            pl.lit(
                "Add the cells or, if only empty ones at the end are missing, set short_rows "
                "to pad."
            )
        )
    )
    return (
        rows.filter(long | short)
        .select(
            "row",
            column=None,
            value=None,
            cause=pl.format(
                "the header has {} cells, but this row has {}. {}", pl.lit(named), "width", advice
            ),
            code=pl.when("long").then(pl.lit("long_row")).otherwise(pl.lit("short_row")),
        )
        .cast(FAULT_SCHEMA)
    )
