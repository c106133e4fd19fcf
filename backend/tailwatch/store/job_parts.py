"""The pieces of a run that several workers share. They are kept only until its job ends."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

from pydantic import BaseModel
from sqlalchemy import ColumnElement, insert, or_, select, update
from sqlalchemy.orm import Session

from tailwatch.store.tables import JobPart, now

PLANS = "plans"
"""The shelf whose part n is the plan of stage n."""


class Plan(BaseModel):
    """How one stage of a run is cut up."""

    witness: str
    """The hash of its first task's result. Workers that differ in it must not work together."""
    shelf: str | None = None
    """Where its parts are. None if it is not worth sharing."""
    opening: int = 0
    """This many tasks are a part each, and were done before the plan was made."""
    size: int = 1
    """Tasks in each later part."""

    def parts(self, numbers: range) -> list[range]:
        edges = [*range(self.opening), *range(self.opening, len(numbers), self.size), len(numbers)]
        return [numbers[start:end] for start, end in itertools.pairwise(edges)]


def read_plan(session: Session, *, job_id: str, stage: int) -> Plan | None:
    content = Shelf(job_id, PLANS).read(session, number=stage)
    return None if content is None else Plan.model_validate_json(content)


def write_plan(session: Session, *, job_id: str, stage: int, plan: Plan) -> None:
    content = plan.model_dump_json().encode()
    session.merge(JobPart(job_id=job_id, shelf=PLANS, number=stage, content=content))


@dataclass(frozen=True)
class Shelf:
    """The parts of one plan. Each step is safe to repeat."""

    job_id: str
    name: str

    def set_out(self, session: Session, *, contents: Sequence[bytes | None]) -> None:
        place = {"job_id": self.job_id, "shelf": self.name}
        rows = [{**place, "number": at, "content": each} for at, each in enumerate(contents)]
        session.execute(insert(JobPart), rows)

    def claim(self, session: Session, *, most: int, seconds: float) -> tuple[list[int], int]:
        """The first parts that are free or overdue, and how many more there are."""
        is_free = JobPart.content.is_(None), or_(JobPart.due_at.is_(None), JobPart.due_at < now())
        query = select(JobPart.number).where(*self._here, *is_free).order_by(JobPart.number)
        free = session.scalars(query).all()
        take = update(JobPart).where(*self._here, *is_free).returning(JobPart.number)
        take = take.values(due_at=now() + timedelta(seconds=seconds))
        won = (number for number in free if session.scalar(take.filter_by(number=number)) == number)
        claimed = list(itertools.islice(won, most))
        return claimed, len(free) - len(claimed)

    def write(self, session: Session, *, number: int, content: bytes) -> None:
        part = update(JobPart).where(*self._here).filter_by(number=number, content=None)
        session.execute(part.values(content=content))

    def read(self, session: Session, *, number: int) -> bytes | None:
        return session.scalar(select(JobPart.content).where(*self._here).filter_by(number=number))

    @property
    def _here(self) -> tuple[ColumnElement[bool], ...]:
        return JobPart.job_id == self.job_id, JobPart.shelf == self.name
