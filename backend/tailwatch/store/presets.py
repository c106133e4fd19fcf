"""Rating scales, sector maps and each bank's column mapping, saved under a name."""

from collections.abc import Sequence
from typing import Literal

from sqlalchemy import select
from sqlalchemy.orm import Session

from tailwatch.store.queries import NotFoundError, lock_workspace
from tailwatch.store.tables import Document, Preset

PresetKind = Literal["rating scale", "sector map", "mapping"]


def find(session: Session, workspace_id: str, kind: PresetKind, name: str) -> Preset | None:
    return session.scalar(select(Preset).filter_by(workspace_id=workspace_id, kind=kind, name=name))


def get(session: Session, workspace_id: str, kind: PresetKind, name: str) -> Preset:
    found = find(session, workspace_id, kind, name)
    if found is None:
        raise NotFoundError(f'there is no {kind} saved for "{name}"')
    return found


def by_name(session: Session, workspace_id: str, kind: PresetKind) -> Sequence[Preset]:
    query = select(Preset).filter_by(workspace_id=workspace_id, kind=kind).order_by(Preset.name)
    return session.scalars(query).all()


def save(
    session: Session, workspace_id: str, kind: PresetKind, name: str, content: Document
) -> Preset:
    lock_workspace(session, workspace_id)
    preset = find(session, workspace_id, kind, name)
    if preset is None:
        session.add(preset := Preset(workspace_id=workspace_id, kind=kind, name=name))
    preset.content = content
    session.flush()
    return preset
