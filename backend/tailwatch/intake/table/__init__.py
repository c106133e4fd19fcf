"""Any file to a grid of text cells (`read_grid`), or to a table with a header (`read_table`)."""

from tailwatch.intake.column import Column
from tailwatch.intake.table.formats import read_grid
from tailwatch.intake.table.grid import Detected, Grid, KnownHeader, Progress
from tailwatch.intake.table.options import TableOptions
from tailwatch.intake.table.source import Source
from tailwatch.intake.table.table import Table, inspect_table, read_table

__all__ = [
    "Column",
    "Detected",
    "Grid",
    "KnownHeader",
    "Progress",
    "Source",
    "Table",
    "TableOptions",
    "inspect_table",
    "read_grid",
    "read_table",
]
