"""Stored loan histories. None ever changes: the same name again is the next version."""

from collections.abc import Mapping

import polars as pl
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from tailwatch.intake.history import History
from tailwatch.models.history_data import HistoryData
from tailwatch.series import Series
from tailwatch.store import blobs
from tailwatch.store.database import Database
from tailwatch.store.queries import ConflictError, lock_workspace
from tailwatch.store.tables import StoredHistory, StoredModel

_ROW = " row"
"""No header starts with a space, so this cannot be one of the file's columns."""


def table_of(history: History) -> pl.DataFrame:
    return history.table.with_columns(history.rows.alias(_ROW))


def add(session: Session, stored: StoredHistory) -> StoredHistory:
    lock_workspace(session, stored.workspace_id)
    same = {"workspace_id": stored.workspace_id, "name": stored.name}
    stored.version = 1 + (
        session.scalar(select(func.max(StoredHistory.version)).filter_by(**same)) or 0
    )
    blobs.adopt(session, stored.blob_id)
    session.add(stored)
    session.flush()
    return stored


def load(database: Database, stored: StoredHistory, series: Mapping[str, Series]) -> HistoryData:
    table = blobs.scan_table(database, stored.blob_id).collect()
    return HistoryData(table.drop(_ROW), series, table[_ROW], stored.file_name)


def remove(session: Session, stored: StoredHistory) -> None:
    lock_workspace(session, stored.workspace_id)
    if user := session.scalar(select(StoredModel.name).filter_by(history_id=stored.id)):
        raise ConflictError(f'The model "{user}" was fitted on this; delete that first')
    session.delete(stored)
    session.flush()
    blobs.discard(session, stored.blob_id)
