"""Limits tries at passwords. The counts are in the database, so they hold across API processes.

A try is counted before its password is checked, and given back if that was right. Many tries at
the same moment therefore get no further than as many in a row.
"""

import hashlib
import math
from datetime import timedelta

from sqlalchemy import delete, update
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.orm import Session

from tailwatch.store.database import Database
from tailwatch.store.tables import SignInCount, now

WINDOW = timedelta(minutes=15)
PER_NAME_AND_ADDRESS, PER_NAME, PER_ADDRESS = 5, 20, 100
"""The first is lowest, so that one machine cannot lock a colleague out of all the others."""


class ThrottledError(RuntimeError):
    def __init__(self, seconds: int) -> None:
        minutes = math.ceil(seconds / 60)
        wait = "a minute" if minutes == 1 else f"{minutes} minutes"
        super().__init__(f"Too many wrong passwords. Try again in {wait}.")
        self.seconds = seconds


def count_try(database: Database, name: str, address: str) -> None:
    """A try that is refused is rolled back, and so does not count."""
    with database.begin() as session:
        session.execute(delete(SignInCount).where(SignInCount.until < now()))
    with database.begin() as session:
        insert = (sqlite if session.get_bind().dialect.name == "sqlite" else postgresql).insert
        for key, most in _limits(name, address).items():
            first = insert(SignInCount).values(key=key, tries=1, until=now() + WINDOW)
            counted = first.on_conflict_do_update(
                index_elements=["key"], set_={"tries": SignInCount.tries + 1}
            )
            tries, until = session.execute(
                counted.returning(SignInCount.tries, SignInCount.until)
            ).one()
            if tries > most:
                raise ThrottledError(max(1, math.ceil((until - now()).total_seconds())))


def give_back(session: Session, name: str, address: str) -> None:
    own, *shared = _limits(name, address)
    session.execute(delete(SignInCount).filter_by(key=own))
    for key in shared:
        session.execute(update(SignInCount).filter_by(key=key).values(tries=SignInCount.tries - 1))


def forget(session: Session, name: str) -> None:
    session.execute(delete(SignInCount).where(SignInCount.key.startswith(_hidden(name))))


def _limits(name: str, address: str) -> dict[str, int]:
    return {
        f"{_hidden(name)} {address}": PER_NAME_AND_ADDRESS,
        _hidden(name): PER_NAME,
        f"from {address}": PER_ADDRESS,
    }


def _hidden(name: str) -> str:
    # People do type their password where the name should go.
    return hashlib.sha256(name.encode()).hexdigest()
