"""Stored exercises. None changes once it has run, so what is read from them can be kept."""

from collections import OrderedDict
from functools import lru_cache
from threading import Lock

import polars as pl
from sqlalchemy import select
from sqlalchemy.orm import Session

from tailwatch.analysis.exercise.results import ExerciseResult
from tailwatch.store import blobs
from tailwatch.store.database import Database
from tailwatch.store.queries import ConflictError, NotFoundError, lock_workspace
from tailwatch.store.tables import Exercise, ExerciseTable

CACHED_BYTES = 400_000_000
_tables: OrderedDict[str, pl.DataFrame] = OrderedDict()
_loading = Lock()


def require_result(stored: Exercise) -> None:
    if stored.headline is None:
        raise ConflictError(f'"{stored.name}" has no result: {stored.status}')


def result(database: Database, stored: Exercise) -> ExerciseResult:
    require_result(stored)
    return _parsed(database, stored.id, "result")


def previous(database: Database, stored: Exercise) -> tuple[str, ExerciseResult] | None:
    if stored.previous_name is None:
        return None
    return stored.previous_name, _parsed(database, stored.id, "previous_result")


@lru_cache(maxsize=6)
def _parsed(database: Database, exercise_id: str, column: str) -> ExerciseResult:
    with database() as session:
        found = session.scalar(select(getattr(Exercise, column)).filter_by(id=exercise_id))
    if found is None:
        raise NotFoundError("the exercise has been deleted")
    return ExerciseResult.model_validate(found)


def table(database: Database, exercise_id: str, name: str) -> pl.DataFrame:
    """The tables last used stay in memory, so that the next page of one is quick."""
    with database() as session:
        found = session.get(ExerciseTable, (exercise_id, name))
    if found is None:
        raise NotFoundError(f'the exercise has no table "{name}"')
    with _loading:  # A page sends several requests at once, and one reading serves them all.
        if found.blob_id not in _tables:
            _tables[found.blob_id] = blobs.scan_table(database, found.blob_id).collect()
        _tables.move_to_end(found.blob_id)
        while len(_tables) > 1 and sum(e.estimated_size() for e in _tables.values()) > CACHED_BYTES:
            _tables.popitem(last=False)
        return _tables[found.blob_id].clone()


def remove(session: Session, stored: Exercise) -> None:
    lock_workspace(session, stored.workspace_id)
    blob_ids = [each.blob_id for each in stored.tables]
    session.delete(stored)
    session.flush()
    for blob_id in blob_ids:
        blobs.discard(session, blob_id)
