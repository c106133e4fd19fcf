"""What a database holds at any revision of the schema."""

from datetime import date, datetime
from typing import Any

from alembic import command
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import (
    JSON,
    Column,
    Connection,
    MetaData,
    Table,
    create_engine,
    func,
    select,
)

from tailwatch.store import database
from tailwatch.store.backup.archive import Kind

VERSION_TABLE = "alembic_version"
_KINDS: dict[type, Kind] = {bytes: "binary", datetime: "datetime", date: "date"}


def revision_of(connection: Connection) -> str | None:
    return MigrationContext.configure(connection).get_current_revision()


def is_known(revision: str) -> bool:
    scripts = ScriptDirectory.from_config(database.alembic_config())
    return any(each.revision == revision for each in scripts.walk_revisions())


def upgrade(connection: Connection, revision: str) -> None:
    config = database.alembic_config()
    config.attributes["connection"] = connection
    command.upgrade(config, revision)


def when_new(revision: str) -> dict[str, int]:
    """Tailwatch's tables at that revision, and how many rows the migrations themselves put in."""
    scratch = create_engine("sqlite://")
    with scratch.begin() as connection:
        upgrade(connection, revision)
        counts = {name: count(connection, table) for name, table in reflect(connection).items()}
    scratch.dispose()
    return counts


def reflect(connection: Connection, names: list[str] | None = None) -> dict[str, Table]:
    """Each table comes after those that it refers to."""
    metadata = MetaData()
    metadata.reflect(connection, only=names)
    return {table.name: table for table in metadata.sorted_tables if table.name != VERSION_TABLE}


def count(connection: Connection, table: Table) -> int:
    return connection.scalar(select(func.count()).select_from(table)) or 0


def kinds(table: Table) -> dict[str, Kind]:
    return {column.name: _kind(column) for column in table.columns}


def _kind(column: Column[Any]) -> Kind:
    return "json" if isinstance(column.type, JSON) else _KINDS.get(column.type.python_type, "plain")
