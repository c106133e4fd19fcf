"""Idle workers join a long run.

Only the worker that has the job stores the outcome, so an assistant may come late, leave or die
without harm.
"""

import logging
from collections.abc import Callable
from dataclasses import replace

from tailwatch.engine.tasks import shared_with
from tailwatch.jobs import assistants, exercise, simulation, stress
from tailwatch.jobs.context import Context, Save
from tailwatch.jobs.team import Assistant, Leader
from tailwatch.store.database import settings_of
from tailwatch.store.tables import Document, Job

SHAREABLE: dict[str, Callable[[Context, Document], object]] = {
    simulation.KIND: simulation.run,
    stress.KIND: stress.run,
    exercise.KIND: exercise.work_out,
}
"""What an assistant runs for each kind. None of these writes anything."""

log = logging.getLogger(__name__)


def lead(context: Context, job: Job, run: Callable[[Context, Document], Save]) -> Save:
    """Without a broker there is one machine, whose cores a job's threads use already."""
    if job.kind not in SHAREABLE or not settings_of(context.database()).broker_url:
        return run(context, job.request)
    leader = Leader(context, job)
    with shared_with(leader):
        save = run(replace(context, progress=leader.progress), job.request)
    if leader.parts_used:
        others = leader.parts_used - leader.parts_done
        log.info("job %s took %d of %d parts from other workers", job.id, others, leader.parts_used)
    return save


def assist(context: Context, request: Document) -> Save:
    with context.database() as session:
        job = session.get(Job, assistants.Request(**request).job_id)
    if job is None or job.status != "running":
        return lambda _: {"parts": 0}
    assistant = Assistant(context, job)
    with shared_with(assistant):
        SHAREABLE[job.kind](replace(context, progress=assistant.progress), job.request)
    return lambda _: {"parts": assistant.parts_done}
