"""The request that runs an exercise again, on what has come in since."""

from collections import Counter

from sqlalchemy import select
from sqlalchemy.orm import Session

from tailwatch.jobs.exercise_request import ExerciseRequest
from tailwatch.jobs.stress import UsedScenario
from tailwatch.store import scenarios
from tailwatch.store.queries import ConflictError
from tailwatch.store.tables import Exercise, ScenarioVersion, StoredPortfolio


def next_request(session: Session, stored: Exercise) -> ExerciseRequest:
    """Where it used several versions of one portfolio or scenario, those stay as they are."""
    uses = Counter((each.bank, each.name) for each in stored.portfolios)
    return ExerciseRequest(
        **stored.spec,
        portfolio_ids=[
            each.id if uses[each.bank, each.name] > 1 else _latest(session, each)
            for each in stored.portfolios
        ],
        model_id=stored.model_id,
        model=stored.factor_model,
        scenario_ids=[_scenario(session, stored, UsedScenario(**e)) for e in stored.scenarios],
        previous_id=stored.id if stored.headline else stored.previous_id,
    )


def _latest(session: Session, used: StoredPortfolio) -> str:
    lineage = {"workspace_id": used.workspace_id, "bank": used.bank, "name": used.name}
    query = select(StoredPortfolio.id).filter_by(**lineage)
    return session.scalars(query.order_by(StoredPortfolio.version.desc()).limit(1)).one()


def _scenario(session: Session, stored: Exercise, used: UsedScenario) -> str | None:
    if used.id is None:
        return None
    if versions := scenarios.versions(session, stored.workspace_id, used.name):
        return versions[0].id
    if session.get(ScenarioVersion, used.id):
        return used.id
    raise ConflictError(
        f'The scenario "{used.name}" has been deleted. Save one of that name, or start a new '
        "exercise without it."
    )
