"""Tells a full disk and a database that is out of reach from faults of Tailwatch's own."""

import errno
import logging
import time
from collections.abc import Callable, Iterator
from typing import TypeVar

from sqlalchemy import exc, select
from sqlalchemy.orm import Session

from tailwatch.store.database import Database

ResultT = TypeVar("ResultT")

PAUSE_SECONDS = 0.25
MOST_TRIES = 5
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
# SQLite reports a quota, or a limit on a file's size, as a failed write.
_SQLITE_NO_ROOM = ("SQLITE_FULL", "SQLITE_IOERR_WRITE", "SQLITE_IOERR_SHMSIZE")
_POSTGRES_NO_ROOM = "53100"
_POSTGRES_PASSING = ("08", "57P", "40", "53300", "25006")
"""Connection lost, shutting down, deadlock, too many connections, and read-only in a failover."""

log = logging.getLogger(__name__)


def is_disk_full(error: BaseException) -> bool:
    return any(
        (isinstance(each, OSError) and each.errno in _NO_ROOM)
        or getattr(each, "sqlite_errorname", None) in _SQLITE_NO_ROOM
        or getattr(each, "sqlstate", None) == _POSTGRES_NO_ROOM
        for each in _with_causes(error)
    )


def is_outage(error: BaseException) -> bool:
    """Whether the same step may well succeed in a moment."""
    if isinstance(error, exc.TimeoutError):  # Every connection is in use.
        return True
    if not isinstance(error, exc.DBAPIError):
        return False
    if name := getattr(error.orig, "sqlite_errorname", None):
        return bool(name.startswith("SQLITE_BUSY"))
    if state := getattr(error.orig, "sqlstate", None):
        return bool(state.startswith(_POSTGRES_PASSING))
    return error.connection_invalidated or isinstance(error, exc.OperationalError)


def patiently(database: Database, step: Callable[[Session], ResultT]) -> ResultT:
    """Run a transaction, and again after an outage of any length.

    The answer to a commit can be lost, so `step` must be safe to repeat. The tries are counted in
    case it is the step that brings the database down.
    """
    for _ in range(MOST_TRIES - 1):
        try:
            with database.begin() as session:
                return step(session)
        except exc.SQLAlchemyError as error:
            if not is_outage(error):
                raise
        log.warning("the database is out of reach; waiting for it")
        _wait_for(database)
    with database.begin() as session:
        return step(session)


def _wait_for(database: Database) -> None:
    while True:
        time.sleep(PAUSE_SECONDS)
        try:
            with database() as session:
                session.execute(select(1))
            return
        except exc.SQLAlchemyError as error:
            if not is_outage(error):
                raise


def _with_causes(error: BaseException | None) -> Iterator[BaseException]:
    while error is not None:
        yield error
        error = error.__cause__
