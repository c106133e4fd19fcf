"""Alembic's entry. Tailwatch passes in a connection; the `alembic` command uses the settings."""

from alembic import context
from sqlalchemy import Connection

from tailwatch.settings import Settings
from tailwatch.store.database import make_engine
from tailwatch.store.tables import Base


def run(connection: Connection) -> None:
    context.configure(connection=connection, target_metadata=Base.metadata, render_as_batch=True)
    with context.begin_transaction():
        context.run_migrations()


if "connection" in context.config.attributes:
    run(context.config.attributes["connection"])
else:
    with make_engine(Settings()).begin() as own_connection:
        run(own_connection)
