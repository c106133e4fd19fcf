"""A file to series."""

from dataclasses import dataclass, replace
from pathlib import PurePath

from tailwatch.intake.faults import in_file
from tailwatch.intake.series.across import read_across
from tailwatch.intake.series.assemble import assemble
from tailwatch.intake.series.body import described, require_rows
from tailwatch.intake.series.down import read_down
from tailwatch.intake.series.layout import find_layout
from tailwatch.intake.series.options import Direction, SeriesOptions
from tailwatch.intake.series.second_table import refuse_table_above
from tailwatch.intake.series.tracks import uniquely_named
from tailwatch.intake.table import Detected, Progress, Source, read_grid
from tailwatch.series import Series

_SHARE_OF_READING = 0.5


class SeriesDetected(Detected):
    layout: Direction
    period_columns: tuple[str, ...]
    """Empty where the periods run across."""
    label_columns: tuple[str, ...]
    """The columns that tell series apart."""


@dataclass(frozen=True)
class SeriesFile:
    series: dict[str, Series]
    """By name, in the file's order."""
    notices: tuple[str, ...]
    detected: SeriesDetected


def read_series(
    source: Source, options: SeriesOptions | None = None, *, progress: Progress | None = None
) -> SeriesFile:
    options, report = options or SeriesOptions(), progress or (lambda _: None)
    grid = read_grid(source, options, progress=lambda share: report(share * _SHARE_OF_READING))
    notices = list(grid.notices)
    with in_file(source.name):
        grid = grid.filter(grid.filled())
        if options.last_row and grid.rows[-1] > options.last_row:
            notices.append(f"Everything below row {options.last_row} was left out, as asked.")
            grid = require_rows(grid.filter(grid.rows <= options.last_row))
        layout = find_layout(grid, options)
        header_row = grid.rows[layout.header]
        if layout.header:
            if not options.header_row:
                refuse_table_above(grid.slice(0, layout.header), header_row)
            above = described(grid.cells[: layout.header].rows(), grid.rows[0])
            notices.append(f"The header is in row {header_row}. Not figures, above it: {above}.")
        read = read_down if layout.direction == "down" else read_across
        found = read(grid, layout.header, options, notices)
        report(0.8)
        stem = PurePath(source.name).name.split(".")[0] or "series"
        found = replace(found, tracks=uniquely_named(found.tracks, stem, notices))
        series = assemble(found, options, notices)
    report(1.0)
    detected = SeriesDetected(
        **grid.detected.model_dump() | {"header_row": header_row},
        layout=layout.direction,
        period_columns=found.period_columns,
        label_columns=found.label_columns,
    )
    return SeriesFile({each.name: each for each in series}, tuple(dict.fromkeys(notices)), detected)
