"""Saved scenarios. No version ever changes: the same name again is the next version."""

from collections import Counter
from collections.abc import Sequence

from sqlalchemy import select
from sqlalchemy.orm import Session

from tailwatch.scenarios import Scenario
from tailwatch.store.queries import lock_workspace
from tailwatch.store.tables import ScenarioVersion


def add(
    session: Session,
    workspace_id: str,
    scenario: Scenario,
    palette: Sequence[str],
    *,
    generated: bool = False,
) -> ScenarioVersion:
    """A new name gets the least used colour, and keeps it."""
    lock_workspace(session, workspace_id)
    saved = latest(session, workspace_id)
    previous = next((each for each in saved if each.name == scenario.name), None)
    used = Counter(each.colour for each in saved)
    stored = ScenarioVersion(
        workspace_id=workspace_id,
        name=scenario.name,
        version=previous.version + 1 if previous else 1,
        description=scenario.description,
        colour=previous.colour if previous else min(palette, key=lambda colour: used[colour]),
        generated=generated,
        content=scenario.model_dump(mode="json"),
    )
    session.add(stored)
    session.flush()
    return stored


def load(stored: ScenarioVersion) -> Scenario:
    return Scenario.model_validate(stored.content)


def versions(session: Session, workspace_id: str, name: str | None = None) -> list[ScenarioVersion]:
    """Newest first."""
    query = select(ScenarioVersion).filter_by(workspace_id=workspace_id)
    named = query if name is None else query.filter_by(name=name)
    return list(session.scalars(named.order_by(ScenarioVersion.version.desc())))


def latest(session: Session, workspace_id: str) -> list[ScenarioVersion]:
    """The latest version of each, by name."""
    newest = {each.name: each for each in reversed(versions(session, workspace_id))}
    return sorted(newest.values(), key=lambda each: each.name.casefold())
