"""Writes the audit trail.

While a `Trail` is kept, a transaction that adds, changes or deletes anything of a workspace's also
writes the event that says so. No route has to remember to, and neither is stored without the other.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Literal

from sqlalchemy import event, inspect
from sqlalchemy.orm import Session

from tailwatch.store.tables import (
    Account,
    AuditEvent,
    Credential,
    Document,
    Job,
    Owned,
    Preset,
    Upload,
    Workspace,
)

Action = Literal[
    "uploaded",
    "ran",
    "exported",
    "deleted",
    "saved",
    "cancelled",
    "read",
    "refused",
    "created",
    "changed",
    "revoked",
    "restored",
    "signed in",
    "signed out",
    "sign-in failed",
]
Part = Literal["made", "changed", "deleted", "used"]
_SECRET = re.compile(r"tw_[\w-]{43}")


@dataclass
class Trail:
    """Who is acting, and what they have touched so far."""

    actor: str = ""
    via: str = ""
    account_id: str | None = None
    address: str | None = None
    workspace: Workspace | None = None
    request: str = ""
    action: Action = "saved"
    """What a change counts as, unless it starts a job."""
    detail: str = ""
    used: dict[str, Document] = field(default_factory=dict)
    written: bool = False


_current: ContextVar[Trail | None] = ContextVar("trail", default=None)


@contextmanager
def kept(trail: Trail) -> Iterator[Trail]:
    before = _current.set(trail)
    try:
        yield trail
    finally:
        _current.reset(before)


def record(
    session: Session,
    action: Action,
    things: Sequence[Document] = (),
    detail: str = "",
    workspace: Workspace | None = None,
) -> None:
    """Adds an event to the session's transaction."""
    if (trail := _current.get()) is None:
        return
    named = {each["id"] for each in things}
    things = [*things, *(each for id, each in trail.used.items() if id not in named)]
    things = [each | {"name": _plain(each["name"])} for each in things]
    detail, request = _plain(detail or trail.detail), _plain(trail.request)
    words = [trail.actor, trail.via, detail, request]
    words += [f"{each['kind']} {each['name']} {each['id']}" for each in things]
    session.add(
        AuditEvent(
            actor=trail.actor,
            account_id=trail.account_id,
            via=trail.via,
            address=trail.address and _plain(trail.address),
            workspace_id=workspace and workspace.id,
            workspace=workspace and workspace.name,
            action=action,
            things=things,
            detail=detail,
            request=request,
            search_text="\n".join(words).casefold(),
        )
    )
    trail.written = True


def note_use(stored: Owned) -> None:
    if trail := _current.get():
        trail.used.setdefault(stored.id, thing(stored, "used"))


def thing(stored: Owned | Account | Workspace, part: Part) -> Document:
    """As it is called now, by whichever of the usual labels it has."""
    kind = stored.noun if isinstance(stored, Owned) else type(stored).__name__.lower()
    if isinstance(stored, Preset):
        kind = stored.kind
    own = {key: getattr(stored, key, None) for key in ("bank", "name", "procedure", "as_of")}
    labels = [str(each) for each in own.values() if each]
    if version := getattr(stored, "version", None):
        labels.append(f"version {version}")
    name = ", ".join(labels) or getattr(stored, "file_name", None) or getattr(stored, "kind", "")
    sha256 = getattr(stored, "file_sha256", None)
    return {"kind": kind, "id": stored.id, "name": name, "part": part, "file_sha256": sha256}


def _plain(text: str) -> str:
    """A token that was pasted in the wrong place could never be taken out again."""
    return re.sub("[\x00-\x1f\ud800-\udfff]", " ", _SECRET.sub("tw_…", text))[:2000]


@event.listens_for(Session, "after_flush")
def _gather(session: Session, _: object) -> None:
    if (trail := _current.get()) is None or not trail.actor:
        return
    changed = [each for each in session.dirty if session.is_modified(each)]
    touched: dict[Part, Sequence[object]] = {
        "made": list(session.new),
        "changed": changed,
        "deleted": list(session.deleted),
    }
    for part, objects in touched.items():
        for each in objects:
            if isinstance(each, Upload):  # Only a step towards what is made from it.
                note_use(each)
            elif isinstance(each, Owned) and not isinstance(each, Credential):
                session.info.setdefault("touched", {}).setdefault(each, thing(each, part))


@event.listens_for(Session, "before_commit")
def _write(session: Session) -> None:
    if (trail := _current.get()) is None or session.in_nested_transaction():
        return
    session.flush()
    touched: dict[Owned, Document] = session.info.pop("touched", {})
    # What a savepoint took back is transient again.
    touched = {each: named for each, named in touched.items() if not inspect(each).transient}
    if not touched:
        return
    started = any(isinstance(each, Job) and e["part"] == "made" for each, e in touched.items())
    action = "ran" if started and trail.action == "saved" else trail.action
    # A job, or a bank's mapping, comes along with the thing that the event is about.
    things = [touched[each] for each in sorted(touched, key=lambda e: isinstance(e, Job | Preset))]
    if action == "uploaded" and things[0]["kind"] == Job.noun:
        things = [*trail.used.values(), *things]
    record(session, action, things, workspace=trail.workspace)
