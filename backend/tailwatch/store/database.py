"""Opens the database and brings its schema up to date."""

import sqlite3
from pathlib import Path
from typing import TypeAlias

from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from sqlalchemy import URL, Engine, create_engine, event, make_url, text
from sqlalchemy.exc import ArgumentError, DatabaseError
from sqlalchemy.orm import Session, sessionmaker

from tailwatch.errors import InputError
from tailwatch.settings import Settings

Database: TypeAlias = sessionmaker[Session]
"""`database()` to read, `database.begin()` to write."""

POOL = {"pool_size": 20, "max_overflow": 15}
"""Opened as needed. It must be over twice the requests that the API works on at a time."""
SQLITE_FILE = "tailwatch.sqlite3"
MIGRATION_LOCK = 20040801
POSTGRES_OPTIONS = {"connect_timeout": 10, "keepalives_idle": 10, "keepalives_interval": 5}
"""Without them, a server that vanishes from the network is waited on for hours."""


def connect(settings: Settings) -> Database:
    return sessionmaker(make_engine(settings), expire_on_commit=False, info={"settings": settings})


def settings_of(session: Session) -> Settings:
    """Those that its database was opened with."""
    settings: Settings = session.info["settings"]
    return settings


def open_database(settings: Settings) -> Database:
    """Connect, and create or upgrade the schema."""
    database = connect(settings)
    engine = database.kw["bind"]
    try:
        migrate(engine)
    except DatabaseError as error:
        raise InputError(f"the database at {engine.url} cannot be used: {error.orig}") from None
    except CommandError:
        raise InputError(
            f"the database at {engine.url} was written by a later Tailwatch; upgrade to open it"
        ) from None
    return database


def make_engine(settings: Settings) -> Engine:
    url = _url(settings)
    if url.get_backend_name() != "sqlite":
        options = {key: value for key, value in POSTGRES_OPTIONS.items() if key not in url.query}
        return create_engine(
            url, connect_args=options, pool_pre_ping=True, hide_parameters=True, **POOL
        )
    engine = create_engine(url, connect_args={"timeout": 60}, hide_parameters=True, **POOL)

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _: object) -> None:
        connection.execute("PRAGMA journal_mode = WAL")  # Readers then never wait for a writer.
        connection.execute("PRAGMA foreign_keys = ON")

    return engine


def migrate(engine: Engine) -> None:
    with engine.begin() as connection:
        # One process at a time, and all of an upgrade or none of it.
        if engine.dialect.name == "sqlite":
            connection.execute(text("BEGIN IMMEDIATE"))
        else:
            connection.execute(text("SELECT pg_advisory_xact_lock(:key)"), {"key": MIGRATION_LOCK})
        config = alembic_config()
        config.attributes["connection"] = connection
        command.upgrade(config, "head")


def alembic_config() -> Config:
    package = Path(__file__).resolve().parents[1]
    in_wheel, in_checkout = package / "migrations", package.parents[1] / "migrations"
    config = Config()
    location = in_wheel if in_wheel.is_dir() else in_checkout
    config.set_main_option("script_location", str(location).replace("%", "%%"))
    return config


def _url(settings: Settings) -> URL:
    if settings.database_url is None:
        path = settings.data_dir / SQLITE_FILE
        try:
            settings.data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
            # Closing a file drops the process's SQLite locks on it, so touch it only once.
            if not path.exists():
                path.touch(mode=0o600)
        except OSError as error:
            raise InputError(f"cannot keep data in {settings.data_dir}: {error.strerror}") from None
        return URL.create("sqlite", database=str(path))
    try:
        url = make_url(settings.database_url.get_secret_value())
    except (ArgumentError, ValueError):
        url = None
    if url and url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url and url.get_backend_name() == "sqlite" and url.database not in (None, "", ":memory:"):
        return url
    raise InputError("TAILWATCH_DATABASE_URL must look like postgresql://user:password@host/name")
