"""SQLAlchemy tables and queries. Functions take a session and leave committing to the caller."""

from tailwatch.store import access_tables  # noqa: F401  Whoever uses the schema gets all of it.
