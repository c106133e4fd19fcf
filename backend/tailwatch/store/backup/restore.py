"""Fills an empty database from a backup, in one transaction: all of it, or nothing."""

import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, Engine, Table, column, func, insert, select, table, text
from sqlalchemy.exc import StatementError

from tailwatch.errors import InputError
from tailwatch.store.backup import schema
from tailwatch.store.backup.archive import Manifest, TableEntry, read_table, verified
from tailwatch.store.database import MIGRATION_LOCK

BATCH_BYTES = 4_000_000


def check(path: Path) -> Manifest:
    """Everything that can be told without a database."""
    with _opened(path) as (_, manifest):
        return manifest


def restore(engine: Engine, path: Path) -> Manifest:
    with _opened(path) as (archive, manifest):
        try:
            with engine.begin() as connection:
                _restore(connection, archive, manifest, path.name)
        except StatementError as error:
            raise InputError(
                f"nothing was restored, since the database at {engine.url} says: {error.orig}"
            ) from None
    return manifest


@contextmanager
def _opened(path: Path) -> Iterator[tuple[zipfile.ZipFile, Manifest]]:
    with verified(path) as (archive, manifest):
        if not schema.is_known(manifest.schema_revision):
            cause = f"was written by Tailwatch {manifest.program_version}; upgrade to restore it"
            raise InputError(cause, file=path.name)
        yield archive, manifest


def _restore(
    connection: Connection, archive: zipfile.ZipFile, manifest: Manifest, file: str
) -> None:
    if _is_sqlite(connection):
        connection.execute(text("BEGIN IMMEDIATE"))
    else:
        connection.execute(select(func.pg_advisory_xact_lock(MIGRATION_LOCK)))
    _drop_unused_schema(connection)
    schema.upgrade(connection, manifest.schema_revision)
    seeded = schema.when_new(manifest.schema_revision)
    tables = schema.reflect(connection, list(seeded))
    wanted = {name: schema.kinds(each) for name, each in tables.items()}
    if wanted != {name: entry.columns for name, entry in manifest.tables.items()}:
        raise InputError("its tables are not those of the schema that it names", file=file)
    for name in reversed(tables):
        if seeded[name]:
            connection.execute(tables[name].delete())
    with _references_checked_last(connection, tables.values()):
        for name, each in tables.items():
            _fill(connection, archive, each, manifest.tables[name])
            if schema.count(connection, each) != manifest.tables[name].rows:
                raise InputError(f'is damaged: the table "{name}" lacks rows', file=file)
    schema.upgrade(connection, "head")


def _drop_unused_schema(connection: Connection) -> None:
    """A database that was migrated but never used counts as empty."""
    revision, url = schema.revision_of(connection), connection.engine.url
    if revision is None:
        return
    if not schema.is_known(revision):
        raise InputError(f"the database at {url} was written by a later Tailwatch")
    seeded = schema.when_new(revision)
    tables = schema.reflect(connection, list(seeded))
    if not _is_sqlite(connection):
        connection.execute(text(f"LOCK TABLE {', '.join(_quoted(connection, n) for n in tables)}"))
    used = [name for name, each in tables.items() if schema.count(connection, each) > seeded[name]]
    if used:
        raise InputError(
            f"the database at {url} already holds data ({', '.join(sorted(used))}), and nothing "
            "is overwritten. Restore into a new --data-dir, or a new database"
        )
    functions = [] if _is_sqlite(connection) else _trigger_functions(connection, tables)
    for name in (*reversed(tables), schema.VERSION_TABLE):
        connection.execute(text(f"DROP TABLE {_quoted(connection, name)}"))
    for function in functions:
        connection.execute(text(f"DROP FUNCTION {function}"))


def _trigger_functions(connection: Connection, tables: Iterable[str]) -> list[str]:
    """They outlive their tables, and the migrations are about to create them again."""
    query = text(
        "SELECT DISTINCT tgfoid::regprocedure::text FROM pg_trigger "
        "WHERE NOT tgisinternal AND tgrelid::regclass::text = ANY(:tables)"
    )
    return list(connection.scalars(query, {"tables": list(tables)}))


@contextmanager
def _references_checked_last(connection: Connection, tables: Iterable[Table]) -> Iterator[None]:
    """A row may refer to a later one of its own table, and an append-only table takes no update."""
    if _is_sqlite(connection):
        connection.execute(text("PRAGMA defer_foreign_keys = ON"))
        yield
        if broken := connection.execute(text("PRAGMA foreign_key_check")).first():
            raise InputError(f'nothing was restored: "{broken[0]}" refers to a missing row')
        connection.execute(text("PRAGMA defer_foreign_keys = OFF"))
        return
    alterations = [
        f"ALTER TABLE {_quoted(connection, each.name)} "
        f"ALTER CONSTRAINT {_quoted(connection, str(key.name))}"
        for each in tables
        for key in each.foreign_key_constraints
        if key.referred_table is each and not key.deferrable
    ]
    for alteration in alterations:
        connection.execute(text(f"{alteration} DEFERRABLE"))
    connection.execute(text("SET CONSTRAINTS ALL DEFERRED"))
    yield
    connection.execute(text("SET CONSTRAINTS ALL IMMEDIATE"))
    for alteration in alterations:
        connection.execute(text(f"{alteration} NOT DEFERRABLE"))


def _fill(connection: Connection, archive: zipfile.ZipFile, into: Table, entry: TableEntry) -> None:
    # A column without a type passes JSON's text on as it is.
    columns = [column(c.name, None if entry.columns[c.name] == "json" else c.type) for c in into.c]
    statement = insert(table(into.name, *columns))
    batch: list[dict[str, Any]] = []
    size = 0
    for row, row_size in read_table(archive, into.name, entry):
        batch.append(row)
        if (size := size + row_size) >= BATCH_BYTES:
            connection.execute(statement, batch)
            batch, size = [], 0
    if batch:
        connection.execute(statement, batch)
    if not _is_sqlite(connection) and (counter := into.autoincrement_column) is not None:
        # Or the next row would be given a number that is taken.
        sequence = func.pg_get_serial_sequence(_quoted(connection, into.name), counter.name)
        connection.execute(select(func.setval(sequence, func.max(counter))))


def _is_sqlite(connection: Connection) -> bool:
    return connection.dialect.name == "sqlite"


def _quoted(connection: Connection, name: str) -> str:
    return connection.dialect.identifier_preparer.quote(name)
