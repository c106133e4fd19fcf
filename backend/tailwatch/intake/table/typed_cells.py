"""Values that already have a type, from workbooks, Parquet and JSON, to a grid."""

import datetime as dt
import json
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import islice, zip_longest
from numbers import Real
from pathlib import Path
from typing import Any

import polars as pl

from tailwatch.errors import InputError, Problem
from tailwatch.intake import limits
from tailwatch.intake.table.containers import damaged
from tailwatch.intake.table.grid import Detected, Grid, Progress, row_numbers, tidy
from tailwatch.intake.table.source import Rows

_BATCH_ROWS = 20_000


class Percent(float):
    """A fraction that the workbook shows as per cent."""


def grid_of_values(
    rows: Iterable[Sequence[Any]], detected: Detected, height: int, progress: Progress
) -> Grid:
    texts, masks = [pl.DataFrame(schema={"0": pl.String})], [pl.DataFrame(schema={"0": pl.Boolean})]
    remaining, done = iter(rows), 0
    while batch := list(islice(remaining, _BATCH_ROWS)):
        columns = list(zip_longest(*batch)) or [(None,) * len(batch)]
        text = {str(i): [_text(value) for value in column] for i, column in enumerate(columns)}
        mask = {str(i): [_is_number(value) for value in column] for i, column in enumerate(columns)}
        texts.append(tidy(pl.DataFrame(text, schema=dict.fromkeys(text, pl.String))))
        masks.append(pl.DataFrame(mask))
        done += len(batch)
        progress(min(done / max(height, 1), 1.0))
    typed = pl.concat(masks, how="diagonal").fill_null(False)
    return Grid(
        pl.concat(texts, how="diagonal"),
        row_numbers(done),
        detected,
        {mask.name: mask for mask in typed if mask.any()},
    )


def read_rows(rows: Rows, max_rows: int | None, progress: Progress) -> Grid:
    for number, row in enumerate(rows, 2):
        if not isinstance(row, Mapping):
            cause = 'each row must be an object, such as {"exposure": 100}.'
            raise InputError(Problem(cause=cause, row=number))
    names = list(dict.fromkeys(name for row in rows for name in row))
    limits.check_shape(len(rows), len(names))
    values: list[Sequence[Any]] = [names]
    values += ([row.get(name) for name in names] for row in rows[:max_rows])
    return grid_of_values(values, Detected(format="rows", header_row=1), len(values), progress)


def read_parquet(path: Path, max_rows: int | None) -> Grid:
    try:
        scan = pl.scan_parquet(path, glob=False)
        limits.check_shape(scan.select(pl.len()).collect().item(), len(scan.collect_schema()))
        frame = (scan.head(max_rows) if max_rows else scan).collect()
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError):
        raise damaged("Parquet file") from None
    return read_frame(frame, Detected(format="parquet", header_row=1))


def read_frame(frame: pl.DataFrame, detected: Detected) -> Grid:
    limits.check_shape(frame.height, frame.width)
    cells, typed = {}, {}
    for index, series in enumerate(frame):
        text = pl.Series([series.name]).append(_series_text(series))
        cells[str(index)] = tidy(text.to_frame()).to_series()
        if series.dtype.is_numeric():
            typed[str(index)] = pl.Series([False]).append(series.is_not_null())
    return Grid(pl.DataFrame(cells), row_numbers(frame.height + 1), detected, typed)


def _series_text(series: pl.Series) -> pl.Series:
    if series.dtype.is_float():
        return series.fill_nan(None).cast(pl.String).str.strip_suffix(".0")
    if series.dtype == pl.Datetime:
        return series.dt.to_string("%Y-%m-%d %H:%M:%S").str.strip_suffix(" 00:00:00")
    if series.dtype.is_nested() or series.dtype in (pl.Binary, pl.Duration, pl.Object):
        return pl.Series([_text(value) for value in series.to_list()], dtype=pl.String)
    return series.cast(pl.String)


def _is_number(value: Any) -> bool:
    kind = type(value)
    return kind is float or (kind not in (str, bool) and isinstance(value, Real | Decimal))


def _text(value: Any) -> str | None:
    if type(value) is float:
        return repr(value).removesuffix(".0") if value == value else None
    if value is None or (isinstance(value, str) and value.isascii()):
        return value
    if isinstance(value, Percent):
        return f"{Decimal(repr(float(value))).scaleb(2):f}%"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, dt.datetime):
        return f"{value:%Y-%m-%d %H:%M:%S}".removesuffix(" 00:00:00")
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if isinstance(value, list | dict):
        return json.dumps(value, default=str)
    # JSON can carry half of a surrogate pair, which is not text that polars accepts.
    return str(value).encode(errors="replace").decode()
