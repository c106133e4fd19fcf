"""SQLAlchemy tables and queries. Functions take a session and leave committing to the caller."""
