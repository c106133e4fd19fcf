"""The pieces of a run that several workers share. They are kept only until its job ends."""

from dataclasses import dataclass

from sqlalchemy import delete, select, update
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session

from tailwatch.store.database import Database
from tailwatch.store.tables import Job, JobPart


@dataclass(frozen=True)
class Shelf:
    """The parts of one stage of one job."""

    database: Database
    job_id: str
    stage: str

    def claim(self, number: int) -> bool:
        try:
            with self.database.begin() as session:
                session.add(JobPart(**self._place, number=number))
        except IntegrityError:  # Another has it, or the job is deleted.
            return False
        return True

    def taken(self, since: int) -> tuple[set[int], set[int]]:
        """The parts that are claimed, and those of them that are done."""
        query = select(JobPart.number, JobPart.content.is_not(None)).filter_by(**self._place)
        with self.database() as session:
            rows = session.execute(query.where(JobPart.number >= since)).all()
        return {number for number, _ in rows}, {number for number, done in rows if done}

    def write(self, number: int, content: bytes) -> None:
        part = update(JobPart).filter_by(**self._place, number=number, content=None)
        with self.database.begin() as session:
            session.execute(part.values(content=content))

    def read(self, number: int) -> bytes | None:
        with self.database() as session:
            return session.scalar(select(JobPart.content).filter_by(**self._place, number=number))

    @property
    def _place(self) -> dict[str, str]:
        return {"job_id": self.job_id, "stage": self.stage}


def discard_ended(session: Session) -> None:
    """The parts and the assistants of jobs that have ended."""
    unfinished = select(Job.id).where(Job.status.in_(["queued", "running"])).correlate(None)
    session.execute(delete(JobPart).where(JobPart.job_id.not_in(unfinished)))
    session.execute(delete(Job).where(Job.parent_id.is_not(None), Job.parent_id.not_in(unfinished)))
