"""Generated tables as the importers take files."""

import hashlib

import polars as pl

from tailwatch.intake.table import Source


def generated_source(table: pl.DataFrame) -> tuple[Source, str]:
    sha256 = hashlib.sha256(table.write_csv().encode()).hexdigest()
    return Source.from_frame(table, "generated"), sha256
