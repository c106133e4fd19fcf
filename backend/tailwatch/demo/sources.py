"""The demo's inputs: generated tables as the importers take files, and its stored banks."""

import hashlib

import polars as pl
from sqlalchemy import select
from sqlalchemy.orm import Session

from tailwatch.demo import banking_system
from tailwatch.intake.table import Source
from tailwatch.store.tables import StoredPortfolio


def generated_source(table: pl.DataFrame) -> tuple[Source, str]:
    sha256 = hashlib.sha256(table.write_csv().encode()).hexdigest()
    return Source.from_frame(table, "generated"), sha256


def demo_banks(session: Session) -> StoredPortfolio | None:
    """None if someone has deleted them."""
    return session.scalar(
        select(StoredPortfolio).filter_by(generated=True, name=banking_system.NAME)
    )
