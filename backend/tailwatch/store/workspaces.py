"""Workspaces, each of which holds one team's data."""

from collections.abc import Sequence

from sqlalchemy import delete, select
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session

from tailwatch.spec import suggest
from tailwatch.store import trail
from tailwatch.store.queries import ConflictError, NotFoundError, lock_workspace
from tailwatch.store.tables import DEFAULT_WORKSPACE, Credential, Job, Membership, Workspace


def lock_administration(session: Session) -> None:
    """Changes to accounts and workspaces take turns, so that what one has checked stays true."""
    lock_workspace(session, DEFAULT_WORKSPACE)


def by_name(session: Session) -> Sequence[Workspace]:
    return session.scalars(select(Workspace).order_by(Workspace.name)).all()


def get(session: Session, id: str) -> Workspace:
    found = session.get(Workspace, id) if id.isalnum() else None
    if found is None:
        raise NotFoundError(f'there is no workspace with the id "{id}"')
    return found


def named(session: Session, name: str) -> Workspace:
    known = {each.name: each for each in by_name(session)}
    for each in known.values():
        if name.casefold() in (each.name.casefold(), each.id):
            return each
    raise NotFoundError(f'no workspace is called "{name}"; {suggest(name, known)}')


def add(session: Session, name: str) -> Workspace:
    _refuse_taken(session, name)
    session.add(workspace := Workspace(name=name))
    session.flush()
    trail.record(session, "created", [trail.thing(workspace, "made")], workspace=workspace)
    return workspace


def rename(session: Session, workspace: Workspace, name: str) -> None:
    _refuse_taken(session, name, workspace)
    detail, workspace.name = f'it was called "{workspace.name}"', name
    trail.record(session, "changed", [trail.thing(workspace, "changed")], detail, workspace)


def remove(session: Session, workspace: Workspace) -> None:
    """Only an empty one. Its tokens end."""
    lock_administration(session)
    name = workspace.name
    if workspace.id == DEFAULT_WORKSPACE:
        raise ConflictError("the default workspace can be renamed, but not deleted")
    if session.scalar(select(Membership).filter_by(workspace_id=workspace.id).limit(1)):
        raise ConflictError(f'"{name}" still has members')
    trail.record(session, "deleted", [trail.thing(workspace, "deleted")], workspace=workspace)
    try:
        for table in Credential, Job:
            session.execute(delete(table).filter_by(workspace_id=workspace.id))
        session.execute(delete(Workspace).filter_by(id=workspace.id))
    except IntegrityError:
        raise ConflictError(f'"{name}" still holds data; a member must delete that first') from None


def _refuse_taken(session: Session, name: str, own: Workspace | None = None) -> None:
    lock_administration(session)
    if any(e is not own and e.name.casefold() == name.casefold() for e in by_name(session)):
        raise ConflictError(f'there is already a workspace called "{name}"')
