"""A bundle's portfolios have not passed this installation's intake, so they are checked again."""

import io

import polars as pl

from tailwatch.errors import InputError
from tailwatch.portfolio import NUMBER_COLUMNS, SOURCE_ROW, TEXT_COLUMNS

_VALID = {
    "exposure": pl.col("exposure").is_finite() & (pl.col("exposure") >= 0),
    "pd": pl.col("pd").is_between(0, 1),
    "lgd": pl.col("lgd").is_between(0, 1),
    "count": pl.col("count").is_between(1, float("inf"))
    & (pl.col("count") == pl.col("count").floor()),
}


def checked_table(content: bytes, name: str) -> pl.DataFrame:
    try:
        table = pl.read_parquet(io.BytesIO(content))
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError):
        raise InputError("is not a Parquet table", file=name) from None
    if table.is_empty() or not {SOURCE_ROW, "exposure"} <= set(table.columns):
        raise InputError("is not a checked portfolio", file=name)
    for column, dtype in table.schema.items():
        if (
            (column in TEXT_COLUMNS and dtype != pl.String)
            or (column in NUMBER_COLUMNS and not dtype.is_numeric())
            or (column in _VALID and not table.select(_VALID[column].fill_null(False).all()).item())
        ):
            raise InputError(f'the column "{column}" holds values that it cannot have', file=name)
    return table
