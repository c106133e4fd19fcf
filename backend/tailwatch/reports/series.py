"""Series as a file that Tailwatch and a spreadsheet both read."""

from collections.abc import Sequence

import polars as pl

from tailwatch.reports.tables import TableFormat, table_file
from tailwatch.series import Series


def series_file(series: Sequence[Series], format: TableFormat) -> bytes:
    """In long form, which holds any mix of frequencies and keeps each unit."""
    schema = {"series": pl.String, "period": pl.String, "value": pl.Float64, "unit": pl.String}
    rows = [
        (each.name, period, value, each.unit)
        for each in series
        for period, value in each.to_dict().items()
    ]
    return table_file(pl.DataFrame(rows, schema=schema, orient="row"), "Series", format)
