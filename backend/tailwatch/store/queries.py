"""Looking things up within a workspace."""

from typing import TypeVar

from sqlalchemy.orm import Session

from tailwatch.store import trail
from tailwatch.store.tables import Owned, Workspace

OwnedT = TypeVar("OwnedT", bound=Owned)


class NotFoundError(LookupError):
    pass


class ConflictError(RuntimeError):
    """The request is sound, but what is stored stands in its way."""


def get(session: Session, table: type[OwnedT], workspace_id: str, id: str) -> OwnedT:
    found = session.get(table, id) if id.isalnum() else None
    if found is None or found.workspace_id != workspace_id:
        raise NotFoundError(f'there is no {table.noun} with the id "{id}"')
    trail.note_use(found)
    return found


def lock_workspace(session: Session, workspace_id: str) -> None:
    """Make other writers that number versions wait until this transaction ends."""
    workspaces = session.query(Workspace).filter_by(id=workspace_id)
    workspaces.update({Workspace.name: Workspace.name}, synchronize_session=False)
