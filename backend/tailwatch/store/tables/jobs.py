"""Work that has been asked for, and how far it has come."""

from datetime import datetime

from sqlalchemy import ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, declared_attr, mapped_column, relationship

from tailwatch.store.tables.base import Base, Document, JobStatus, Lane, Owned, new_id, now


class Submission(Base):
    """A request that came with an idempotency key."""

    __tablename__ = "submissions"
    __table_args__ = (UniqueConstraint("workspace_id", "key"),)

    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    workspace_id: Mapped[str] = mapped_column(ForeignKey("workspaces.id", ondelete="CASCADE"))
    key: Mapped[str]
    request_sha256: Mapped[str]
    created_at: Mapped[datetime] = mapped_column(default=now, index=True)
    lease_until: Mapped[datetime]
    has_stored: Mapped[bool] = mapped_column(default=False)
    answer: Mapped[Document | None]


class Job(Owned):
    __tablename__ = "jobs"
    noun = "job"

    kind: Mapped[str]
    request: Mapped[Document]
    status: Mapped[JobStatus] = mapped_column(default="queued", index=True)
    progress: Mapped[float] = mapped_column(default=0.0)
    lane: Mapped[Lane] = mapped_column(default="long")
    attempt: Mapped[int] = mapped_column(default=0)
    crashes: Mapped[int] = mapped_column(default=0)
    """Attempts whose worker died. An orderly stop or a lost connection does not count."""
    lease_until: Mapped[datetime | None]
    dispatched_at: Mapped[datetime | None]
    started_at: Mapped[datetime | None]
    finished_at: Mapped[datetime | None]
    output: Mapped[Document | None]
    error: Mapped[Document | None]
    parent_id: Mapped[str | None] = mapped_column(
        ForeignKey("jobs.id", ondelete="CASCADE"), index=True
    )
    """Set if this job only assists another. Users never see such jobs."""

    @property
    def subject(self) -> dict[str, str]:
        return {key: id for key, id in self.request.items() if key.endswith("_id") and id}


class JobPart(Base):
    """Some blocks of a run that workers share, or the plan by which they do."""

    __tablename__ = "job_parts"

    job_id: Mapped[str] = mapped_column(ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True)
    shelf: Mapped[str] = mapped_column(primary_key=True)
    number: Mapped[int] = mapped_column(primary_key=True)
    content: Mapped[bytes | None]
    """None until it is worked out."""
    due_at: Mapped[datetime | None]
    """Set by the worker that claims it. After that time, any other may."""


class JobOutcome(Owned):
    """Something that a job works out, listed from the moment it is asked for."""

    __abstract__ = True

    job_id: Mapped[str] = mapped_column(ForeignKey("jobs.id"), unique=True)

    @declared_attr
    @classmethod
    def job(cls) -> Mapped[Job]:
        return relationship(Job, lazy="joined", cascade="save-update, delete")

    @property
    def status(self) -> JobStatus:
        return self.job.status

    @property
    def progress(self) -> float:
        return self.job.progress

    @property
    def error(self) -> Document | None:
        return self.job.error
