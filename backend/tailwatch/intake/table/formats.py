"""The one entrance for every format."""

from dataclasses import replace

import polars as pl

from tailwatch.errors import InputError, Problem
from tailwatch.intake.faults import in_file
from tailwatch.intake.table.containers import open_payload
from tailwatch.intake.table.delimited import read_delimited
from tailwatch.intake.table.grid import Detected, Grid, KnownHeader, Progress
from tailwatch.intake.table.options import TableOptions
from tailwatch.intake.table.source import Source
from tailwatch.intake.table.typed_cells import read_frame, read_parquet, read_rows
from tailwatch.intake.table.workbook import read_workbook


def read_grid(
    source: Source,
    options: TableOptions | None = None,
    *,
    max_rows: int | None = None,
    known: KnownHeader | None = None,
    progress: Progress | None = None,
) -> Grid:
    """All the cells as text, or those of the first `max_rows` rows."""
    with in_file(source.name):
        grid = _read(
            source, options or TableOptions(), max_rows, known, progress or (lambda _: None)
        )
        if max_rows and grid.cells.height > max_rows:
            return replace(grid.slice(0, max_rows), complete=False, ends_mid_line=False)
        if grid.cells.is_empty() or not grid.filled().any():
            what = f'sheet "{grid.detected.sheet}"' if grid.detected.sheet else "the file"
            raise InputError(Problem(cause=f"{what} is empty.", code="empty"))
        return grid


def _read(
    source: Source,
    options: TableOptions,
    max_rows: int | None,
    known: KnownHeader | None,
    progress: Progress,
) -> Grid:
    if isinstance(source.data, pl.DataFrame):
        return read_frame(source.data[:max_rows], Detected(format="rows", header_row=1))
    if source.path is None:
        rows = source.data or []
        return read_rows(rows, max_rows, progress)
    with open_payload(source.path, options.member) as payload:
        match payload.format:
            case "xlsx" | "xls" | "ods" as kind:
                grid = read_workbook(payload.path, kind, options.sheet, max_rows, known, progress)
            case "parquet":
                grid = read_parquet(payload.path, max_rows)
            case _:
                grid = read_delimited(payload.stream, options, max_rows, progress)
    detected = grid.detected.model_copy(update=payload.packing)
    return replace(grid, detected=detected, notices=payload.notices + grid.notices)
