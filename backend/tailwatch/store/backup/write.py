"""Copies the database as it stood at one moment, while others go on using it."""

import os
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from sqlalchemy import (
    ColumnElement,
    Connection,
    Engine,
    Table,
    Text,
    cast,
    false,
    select,
    text,
    true,
)
from sqlalchemy.exc import DBAPIError

from tailwatch.errors import InputError
from tailwatch.store.backup import schema
from tailwatch.store.backup.archive import MANIFEST, Manifest, write_table
from tailwatch.store.tables import now
from tailwatch.version import __version__

ROWS_AT_ONCE, BINARY_ROWS_AT_ONCE = 100, 4


def back_up(engine: Engine, path: Path) -> Manifest:
    """The file appears only when it is whole, and only its owner may read it."""
    if path.exists():
        raise InputError("exists already; choose another name", file=str(path))
    try:
        with _snapshot(engine) as connection, _appearing_whole(path) as file:
            return _write(connection, file)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", file=str(path)) from None
    except DBAPIError as error:
        raise InputError(f"the database at {engine.url} cannot be read: {error.orig}") from None


@contextmanager
def _snapshot(engine: Engine) -> Iterator[Connection]:
    with engine.connect() as connection:
        if engine.dialect.name == "sqlite":
            connection.execute(text("BEGIN"))  # The driver begins none for reading.
        else:
            connection.execute(text("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY"))
        yield connection


@contextmanager
def _appearing_whole(path: Path) -> Iterator[IO[bytes]]:
    handle, name = tempfile.mkstemp(dir=path.parent, prefix=f"{path.name}.", suffix=".partial")
    try:
        with os.fdopen(handle, "wb") as file:
            yield file
            file.flush()
            os.fsync(handle)
        Path(name).replace(path)
    finally:
        Path(name).unlink(missing_ok=True)


def _write(connection: Connection, file: IO[bytes]) -> Manifest:
    revision, url = schema.revision_of(connection), connection.engine.url
    if revision is None:
        raise InputError(f"the database at {url} holds nothing of Tailwatch's")
    if not schema.is_known(revision):
        raise InputError(f"the database at {url} was written by a later Tailwatch; upgrade first")
    manifest = Manifest(
        program_version=__version__, schema_revision=revision, created_at=now(), tables={}
    )
    with zipfile.ZipFile(file, "w", compresslevel=1) as archive:
        for name, table in schema.reflect(connection, list(schema.when_new(revision))).items():
            kinds = schema.kinds(table)
            cells = [cast(c, Text) if kinds[c.name] == "json" else c for c in table.columns]
            at_once = BINARY_ROWS_AT_ONCE if "binary" in kinds.values() else ROWS_AT_ONCE
            query = select(*cells).where(_lasting(table)).execution_options(yield_per=at_once)
            with connection.execute(query) as rows:
                manifest.tables[name] = write_table(archive, name, kinds, rows)
        archive.writestr(MANIFEST, manifest.model_dump_json(indent=1))
    return manifest


def _lasting(table: Table) -> ColumnElement[bool]:
    """Leaves out the scratch by which workers share a run. A restored run starts anew."""
    if table.name == "job_parts":
        return false()
    if table.name == "jobs" and "parent_id" in table.c:
        return table.c.parent_id.is_(None)
    return true()
