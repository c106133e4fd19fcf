"""Reads the audit trail."""

from collections.abc import Sequence
from datetime import UTC, date, datetime, time

from sqlalchemy import ColumnElement, func, select
from sqlalchemy.orm import Session

from tailwatch.record import Record
from tailwatch.spec import Name, Spec
from tailwatch.store.tables import AuditEvent
from tailwatch.store.trail import Action, Part


class AuditFilter(Spec):
    actor: Name | None = None
    action: Action | None = None
    workspace_id: Name | None = None
    search: Name | None = None
    """Part of a name, an id, the detail or the request."""
    since: date | None = None
    until: date | None = None
    """Both days are included, and are in UTC."""


class AuditThing(Record):
    kind: str
    id: str
    name: str
    """As it was then."""
    part: Part
    file_sha256: str | None


class AuditEntry(Record):
    id: str
    created_at: datetime
    actor: str
    account_id: str | None
    via: str
    address: str | None
    workspace_id: str | None
    workspace: str | None
    action: str
    things: list[AuditThing]
    """The first is what it is about."""
    detail: str
    request: str

    def things_in_words(self, most: int | None = None) -> str:
        named = [f'{each.kind} "{each.name}"' for each in self.things[:most]]
        more = len(self.things) - len(named)
        return "; ".join(named) + (f"; and {more} more" if more else "")


def newest_first(
    session: Session, asked: AuditFilter, *, limit: int | None = None, offset: int = 0
) -> tuple[Sequence[AuditEntry], int]:
    """One page, and how many there are in all."""
    where = _conditions(asked)
    query = select(AuditEvent).where(*where).order_by(AuditEvent.created_at.desc(), AuditEvent.id)
    found = session.scalars(query.limit(limit).offset(offset))
    entries = [AuditEntry.model_validate(each, from_attributes=True) for each in found]
    return entries, session.scalar(select(func.count(AuditEvent.id)).where(*where)) or 0


def _conditions(asked: AuditFilter) -> list[ColumnElement[bool]]:
    exact = asked.model_dump(include={"actor", "action", "workspace_id"}, exclude_none=True)
    where = [getattr(AuditEvent, column) == value for column, value in exact.items()]
    if asked.search:
        where.append(AuditEvent.search_text.contains(asked.search.casefold(), autoescape=True))
    if asked.since:
        where.append(AuditEvent.created_at >= datetime.combine(asked.since, time.min, UTC))
    if asked.until:
        where.append(AuditEvent.created_at <= datetime.combine(asked.until, time.max, UTC))
    return where
