"""Idle workers join a long run.

The worker that has the job calls for them with jobs of this kind. Only it stores the outcome, so
an assistant may come late, leave or die without harm.
"""

import logging
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from pydantic import BaseModel
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from tailwatch.engine.tasks import shared_with
from tailwatch.jobs import exercise, lifecycle, simulation, stress
from tailwatch.jobs.context import Context, Save
from tailwatch.jobs.team import DatabaseTeam
from tailwatch.store.database import Database
from tailwatch.store.queries import ConflictError
from tailwatch.store.tables import Document, Job

KIND = "assist"
SHAREABLE: dict[str, Callable[[Context, Document], object]] = {
    simulation.KIND: simulation.run,
    stress.KIND: stress.run,
    exercise.KIND: exercise.work_out,
}
"""What an assistant runs for each kind. None of these writes anything."""
PARTS_PER_ASSISTANT = 4
MOST_FAILURES = 3

log = logging.getLogger(__name__)


class _Request(BaseModel):
    job_id: str
    stage: int
    key: str


class _NeededElsewhereError(Exception):
    pass


def lead(context: Context, job: Job, run: Callable[[Context, Document], Save]) -> Save:
    def call(stage: int, key: str, free_parts: int) -> None:
        _call(context.database, job, _Request(job_id=job.id, stage=stage, key=key), free_parts)

    progress = _Repeatable(context.progress)
    with shared_with(DatabaseTeam(context.database, job.id, progress.again, call)):
        return run(replace(context, progress=progress), job.request)


def assist(context: Context, request: Document) -> Save:
    asked, database = _Request(**request), context.database

    def before_parts(stage: int, key: str, _: int) -> None:
        if stage == asked.stage and key != asked.key:
            cause = "this worker draws other numbers: its versions or its processor differ"
            log.warning("job %s cannot be assisted, since %s", asked.job_id, cause)
            raise ConflictError(cause)
        with database() as session:
            if _others_wait(session):
                raise _NeededElsewhereError

    progress = _Repeatable(context.progress)
    team = DatabaseTeam(database, asked.job_id, progress.again, before_parts)
    with database() as session:
        job = session.get(Job, asked.job_id)
        is_wanted = job is not None and job.status == "running" and not _others_wait(session)
    if job and is_wanted:
        with suppress(_NeededElsewhereError), shared_with(team):
            SHAREABLE[job.kind](replace(context, progress=progress), job.request)
    log.info("job %s was assisted with %d parts", asked.job_id, team.parts_done)
    return lambda _: {"parts": team.parts_done}


def _call(database: Database, job: Job, request: _Request, free_parts: int) -> None:
    """Nobody knows how many workers are idle, so the team is doubled until a call goes unheard."""
    by_status = select(Job.status, func.count()).filter_by(parent_id=job.id).group_by(Job.status)
    with database.begin() as session:
        counts = {status: count for status, count in session.execute(by_status)}
        if "queued" in counts or counts.get("failed", 0) >= MOST_FAILURES or _others_wait(session):
            return
        present = counts.get("running", 0)
        for _ in range(min(present + 1, free_parts // PARTS_PER_ASSISTANT - present)):
            lifecycle.submit(session, job.workspace_id, KIND, request).parent_id = job.id


def _others_wait(session: Session) -> bool:
    """Users' jobs go before assistance. The short ones have workers of their own."""
    waiting = select(Job.id).filter_by(status="queued", lane="long", parent_id=None)
    return session.scalar(waiting.limit(1)) is not None


class _Repeatable:
    """Progress that can be reported again, which is how a cancellation is noticed."""

    def __init__(self, progress: Callable[[float], None]) -> None:
        self._progress, self._done = progress, 0.0

    def __call__(self, done: float) -> None:
        self._done = done
        self.again()

    def again(self) -> None:
        self._progress(self._done)
