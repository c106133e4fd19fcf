"""Idempotency keys, and the answers that they were given.

A request claims its key, and keeps the claim alive while it works. The transaction in which it
stores anything also marks the claim, and fails if the claim is gone. So the claim of a request
that died can pass to a repeat exactly when nothing was stored.
"""

from contextlib import suppress
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy import delete, event, select, update
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session

from tailwatch.store.database import Database
from tailwatch.store.queries import ConflictError
from tailwatch.store.tables import Document, Owned, Submission, Upload, now

LIFETIME = timedelta(hours=24)
LEASE = timedelta(seconds=15)


@dataclass
class Claim:
    id: str | None = None


current: ContextVar[Claim | None] = ContextVar("claim", default=None)


def claim(
    database: Database, workspace_id: str, key: str, request_sha256: str
) -> tuple[Submission, bool]:
    """The key's record, and whether this call has made it."""
    named = {"workspace_id": workspace_id, "key": key}
    while True:
        with database() as session:
            found = session.scalar(select(Submission).filter_by(**named))
        if found and _stands(found):
            return found, False
        # Should another request get in first, the next round finds its record.
        with suppress(IntegrityError):
            with database.begin() as session:
                discard_expired(session)
                dead = (Submission.answer.is_(None), Submission.lease_until < now())
                session.execute(
                    delete(Submission).filter_by(**named, has_stored=False).where(*dead)
                )
                made = Submission(**named, request_sha256=request_sha256, lease_until=now() + LEASE)
                session.add(made)
            return made, True


def _stands(found: Submission) -> bool:
    is_dead = not (found.answer or found.has_stored) and found.lease_until < now()
    return not is_dead and found.created_at >= now() - LIFETIME


def renew(database: Database, id: str) -> None:
    with database.begin() as session:
        session.execute(update(Submission).filter_by(id=id).values(lease_until=now() + LEASE))


def finish(database: Database, id: str, answer: Document, *, accepted: bool) -> None:
    """A request that was refused, and stored nothing, leaves its key free."""
    with database.begin() as session:
        if not accepted:
            session.execute(delete(Submission).filter_by(id=id, has_stored=False))
        session.execute(update(Submission).filter_by(id=id).values(answer=answer))


def discard_expired(session: Session) -> None:
    session.execute(delete(Submission).where(Submission.created_at < now() - LIFETIME))


@event.listens_for(Session, "before_flush")
def _mark_as_stored(session: Session, *_: object) -> None:
    held = current.get()
    if held is None or held.id is None:
        return
    # A staged file is no outcome: a second copy harms nobody, and expires.
    if any(isinstance(each, Owned) and not isinstance(each, Upload) for each in session.new):
        marking = update(Submission).filter_by(id=held.id).values(has_stored=True)
        if not session.connection().execute(marking).rowcount:
            raise ConflictError("a repeat of this request has taken over its Idempotency-Key")
