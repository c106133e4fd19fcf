"""The jobs by which idle workers are called to a long run, and sent away again."""

from collections import Counter
from datetime import timedelta

from pydantic import BaseModel
from sqlalchemy import delete, func, select, update
from sqlalchemy.orm import Session

from tailwatch.jobs import lifecycle
from tailwatch.jobs.overview import ASKED_FOR, UNFINISHED
from tailwatch.store.tables import Job, JobPart, now

KIND = "assist"
PARTS_PER_ASSISTANT = 4
MOST_MISHAPS = 3
"""After this many failures or crashes among its assistants, a job calls no more."""
PICK_UP, LEAVING = timedelta(seconds=1), timedelta(seconds=3)
"""How long an idle worker may need to take a job, and an assistant's to be free for one."""


class Request(BaseModel):
    job_id: str


def call(session: Session, *, job: Job, free_parts: int) -> None:
    """Nobody knows how many workers are idle, so the team is doubled until a call goes unheard."""
    if free_parts < PARTS_PER_ASSISTANT:
        return
    called = session.execute(select(Job.status, Job.crashes).filter_by(parent_id=job.id)).all()
    count = Counter(status for status, _ in called)
    mishaps = sum(crashes or status == "failed" for status, crashes in called)
    others_wait = session.scalar(
        select(Job.id).filter_by(status="queued").where(ASKED_FOR).limit(1)
    )
    if count["queued"] or mishaps >= MOST_MISHAPS or others_wait:
        return
    present = count["running"]
    for _ in range(min(present + 1, free_parts // PARTS_PER_ASSISTANT - present)):
        lifecycle.submit(session, job.workspace_id, KIND, Request(job_id=job.id)).parent_id = job.id


def tend(session: Session) -> None:
    _discard_ended(session)
    _make_way(session)


def _discard_ended(session: Session) -> None:
    """Deleting an assistant's job is what stops it. Nothing is written if there is no need."""
    unfinished = select(Job.id).where(UNFINISHED).correlate(None)
    for table, owner in (Job, Job.parent_id), (JobPart, JobPart.job_id):
        ended = owner.is_not(None), owner.not_in(unfinished)
        if session.scalar(select(owner).where(*ended).limit(1)):
            session.execute(delete(table).where(*ended))


def _make_way(session: Session) -> None:
    """One assistant, the newest, leaves for each user's job that no worker has taken."""
    assists = select(Job.id).where(~ASKED_FOR).order_by(Job.started_at.desc())
    if not (running := session.scalars(assists.filter_by(status="running")).all()):
        return
    counted = select(func.count(Job.id))
    unheard = counted.where(ASKED_FOR, Job.status == "queued", Job.dispatched_at < now() - PICK_UP)
    left = counted.where(~ASKED_FOR, Job.status == "cancelled", Job.finished_at > now() - LEAVING)
    if (wanted := (session.scalar(unheard) or 0) - (session.scalar(left) or 0)) > 0:
        cancel = update(Job).values(status="cancelled", finished_at=now())
        session.execute(cancel.where(Job.id.in_(running[:wanted]), Job.status == "running"))
        # Or the workers that are set free would answer these calls, which are ahead in the queue.
        session.execute(delete(Job).where(~ASKED_FOR, Job.status == "queued"))
