"""The schema. A change here needs a migration."""

import secrets
from datetime import UTC, date, datetime
from typing import Any, ClassVar, Literal

from sqlalchemy import (
    JSON,
    BigInteger,
    DateTime,
    Dialect,
    Double,
    ForeignKey,
    LargeBinary,
    MetaData,
    Text,
    TypeDecorator,
    UniqueConstraint,
)
from sqlalchemy.orm import DeclarativeBase, Mapped, declared_attr, mapped_column, relationship

Document = dict[str, Any]
Role = Literal["viewer", "analyst", "admin"]
CredentialKind = Literal["token", "link", "session"]
JobStatus = Literal["queued", "running", "succeeded", "failed", "cancelled"]
Lane = Literal["short", "long"]
DEFAULT_WORKSPACE = "default"


def now() -> datetime:
    return datetime.now(UTC)


def new_id() -> str:
    return secrets.token_hex(8)


class UtcDateTime(TypeDecorator[datetime]):
    """SQLite forgets time zones, so times are kept in UTC and labelled again when read."""

    impl = DateTime
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.astimezone(UTC).replace(tzinfo=None)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.replace(tzinfo=UTC)


class Base(DeclarativeBase):
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
            "ix": "ix_%(table_name)s_%(column_0_N_name)s",
        }
    )
    # JSON rather than JSONB, which would reorder keys.
    type_annotation_map: ClassVar[dict[Any, Any]] = {
        str: Text,
        float: Double,
        bytes: LargeBinary,
        datetime: UtcDateTime,
        Document: JSON(none_as_null=True),
        list[str]: JSON,
        list[Document]: JSON,
        Role: Text,
        CredentialKind: Text,
        JobStatus: Text,
        Lane: Text,
    }


class Workspace(Base):
    __tablename__ = "workspaces"

    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    name: Mapped[str] = mapped_column(unique=True)
    created_at: Mapped[datetime] = mapped_column(default=now)


class Owned(Base):
    """Anything that belongs to one workspace."""

    __abstract__ = True
    noun: ClassVar[str]

    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    workspace_id: Mapped[str] = mapped_column(ForeignKey("workspaces.id"), index=True)
    created_at: Mapped[datetime] = mapped_column(default=now)


class Blob(Base):
    """A file in chunks. It expires unless something that lasts has adopted it."""

    __tablename__ = "blobs"

    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    size: Mapped[int] = mapped_column(BigInteger, default=0)
    sha256: Mapped[str] = mapped_column(default="")
    expires_at: Mapped[datetime | None] = mapped_column(index=True)


class BlobChunk(Base):
    __tablename__ = "blob_chunks"

    blob_id: Mapped[str] = mapped_column(
        ForeignKey("blobs.id", ondelete="CASCADE"), primary_key=True
    )
    number: Mapped[int] = mapped_column(primary_key=True)
    content: Mapped[bytes]


class Upload(Owned):
    """A file that waits to be read. It goes when its blob expires."""

    __tablename__ = "uploads"
    noun = "upload"

    file_name: Mapped[str]
    blob_id: Mapped[str] = mapped_column(ForeignKey("blobs.id", ondelete="CASCADE"))
    report_blob_id: Mapped[str | None] = mapped_column(ForeignKey("blobs.id", ondelete="SET NULL"))
    blob: Mapped[Blob] = relationship(foreign_keys=[blob_id], lazy="joined")


class StoredPortfolio(Owned):
    __tablename__ = "portfolios"
    __table_args__ = (UniqueConstraint("workspace_id", "bank", "name", "version"),)
    noun = "portfolio"

    name: Mapped[str]
    bank: Mapped[str]
    """Empty rather than null for none, so that the unique constraint holds."""
    version: Mapped[int]
    as_of: Mapped[date | None]
    currency: Mapped[str | None]
    unit: Mapped[str]
    generated: Mapped[bool]
    file_name: Mapped[str]
    file_sha256: Mapped[str]
    options: Mapped[Document]
    notices: Mapped[list[str]]
    summary: Mapped[Document]
    skipped_rows: Mapped[int]
    skipped_exposure: Mapped[float]
    unmatched_exposure: Mapped[float]
    blob_id: Mapped[str] = mapped_column(ForeignKey("blobs.id"))
    blob: Mapped[Blob] = relationship(lazy="joined")

    @property
    def table_sha256(self) -> str:
        return self.blob.sha256

    @property
    def amount_label(self) -> str:
        """Such as "SEK million"; empty if neither currency nor unit is known."""
        return f"{self.currency or ''} {'' if self.unit == 'one' else self.unit}".strip()


class StoredHistory(Owned):
    __tablename__ = "histories"
    __table_args__ = (UniqueConstraint("workspace_id", "name", "version"),)
    noun = "history"

    name: Mapped[str]
    version: Mapped[int]
    generated: Mapped[bool]
    file_name: Mapped[str]
    file_sha256: Mapped[str]
    options: Mapped[Document]
    notices: Mapped[list[str]]
    summary: Mapped[Document]
    blob_id: Mapped[str] = mapped_column(ForeignKey("blobs.id"))


class SeriesVersion(Owned):
    __tablename__ = "series_versions"
    __table_args__ = (UniqueConstraint("workspace_id", "name", "version"),)
    noun = "series"

    name: Mapped[str]
    version: Mapped[int]
    frequency: Mapped[str]
    title: Mapped[str | None]
    unit: Mapped[str | None]
    source: Mapped[str | None]
    first: Mapped[str]
    last: Mapped[str]
    observations: Mapped[int]
    gap_count: Mapped[int]
    search_text: Mapped[str]
    generated: Mapped[bool]
    file_name: Mapped[str | None]
    file_sha256: Mapped[str | None]
    recipe: Mapped[Document | None]
    notices: Mapped[list[str]]
    content: Mapped[Document] = mapped_column(deferred=True)
    inputs: Mapped[list["SeriesVersion"]] = relationship(
        secondary="series_inputs",
        primaryjoin="SeriesVersion.id == SeriesInput.derived_id",
        secondaryjoin="SeriesVersion.id == SeriesInput.input_id",
        order_by="SeriesVersion.name",
    )


class SeriesInput(Base):
    """A derived series keeps the very versions that it was made from."""

    __tablename__ = "series_inputs"

    derived_id: Mapped[str] = mapped_column(ForeignKey("series_versions.id"), primary_key=True)
    input_id: Mapped[str] = mapped_column(
        ForeignKey("series_versions.id"), primary_key=True, index=True
    )


class Preset(Owned):
    """A named document that is copied into what uses it, so editing it changes nothing stored."""

    __tablename__ = "presets"
    __table_args__ = (UniqueConstraint("workspace_id", "kind", "name"),)
    noun = "saved item"

    kind: Mapped[str]
    name: Mapped[str]
    content: Mapped[Document]
    updated_at: Mapped[datetime] = mapped_column(default=now, onupdate=now)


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


class Simulation(JobOutcome):
    __tablename__ = "simulations"
    noun = "simulation"

    name: Mapped[str]
    portfolio_id: Mapped[str] = mapped_column(ForeignKey("portfolios.id"), index=True)
    spec: Mapped[Document]
    headline: Mapped[Document | None]
    result: Mapped[Document | None] = mapped_column(deferred=True)
    portfolio: Mapped[StoredPortfolio] = relationship(lazy="joined")


class StoredModel(JobOutcome):
    __tablename__ = "models"
    noun = "model"

    name: Mapped[str]
    kind: Mapped[str]
    generated: Mapped[bool]
    spec: Mapped[Document]
    """As it was asked for, before derived series were replaced by their recipes."""
    headline: Mapped[Document | None]
    content: Mapped[Document | None] = mapped_column(deferred=True)
    history_id: Mapped[str | None] = mapped_column(ForeignKey("histories.id"), index=True)
    history: Mapped[StoredHistory | None] = relationship()
    inputs: Mapped[list[SeriesVersion]] = relationship(
        secondary="model_inputs", order_by=SeriesVersion.name
    )
    checks: Mapped[list["ModelCheck"]] = relationship(
        cascade="all, delete-orphan", order_by="ModelCheck.created_at.desc()"
    )


class ModelInput(Base):
    """A model keeps the very versions that it was fitted on."""

    __tablename__ = "model_inputs"

    model_id: Mapped[str] = mapped_column(ForeignKey("models.id"), primary_key=True)
    series_id: Mapped[str] = mapped_column(
        ForeignKey("series_versions.id"), primary_key=True, index=True
    )


class ModelCheck(JobOutcome):
    """What further fits on a model's data found, such as a backtest."""

    __tablename__ = "model_checks"
    noun = "check"

    model_id: Mapped[str] = mapped_column(ForeignKey("models.id"), index=True)
    procedure: Mapped[str]
    options: Mapped[Document]
    result: Mapped[Document | None] = mapped_column(deferred=True)


class ScenarioVersion(Owned):
    __tablename__ = "scenario_versions"
    __table_args__ = (UniqueConstraint("workspace_id", "name", "version"),)
    noun = "scenario"

    name: Mapped[str]
    version: Mapped[int]
    description: Mapped[str]
    colour: Mapped[str]
    generated: Mapped[bool]
    content: Mapped[Document] = mapped_column(deferred=True)


class StressTest(JobOutcome):
    __tablename__ = "stress_tests"
    noun = "stress test"

    name: Mapped[str]
    portfolio_id: Mapped[str] = mapped_column(ForeignKey("portfolios.id"), index=True)
    model_id: Mapped[str] = mapped_column(ForeignKey("models.id"), index=True)
    spec: Mapped[Document]
    scenarios: Mapped[list[Document]]
    """Each one's id, name, version and colour."""
    scenario_contents: Mapped[list[Document]] = mapped_column(deferred=True)
    """Copies, so that deleting a scenario changes no run."""
    headlines: Mapped[list[Document]] = mapped_column(default=list)
    result: Mapped[Document | None] = mapped_column(deferred=True)
    portfolio: Mapped[StoredPortfolio] = relationship(lazy="joined")
    model: Mapped[StoredModel] = relationship(lazy="joined")


class StoredBankFigures(Owned):
    """The same bank and date again replaces the row. Exercises keep copies."""

    __tablename__ = "bank_figures"
    noun = "set of capital figures"

    bank: Mapped[str]
    as_of: Mapped[date | None]
    cet1: Mapped[float]
    rwa: Mapped[float | None]
    total_assets: Mapped[float | None]
    pre_provision_income: Mapped[float | None]
    currency: Mapped[str | None]
    unit: Mapped[str | None]
    generated: Mapped[bool]
    file_name: Mapped[str | None]
    file_sha256: Mapped[str | None]


class ExerciseTape(Base):
    __tablename__ = "exercise_tapes"

    exercise_id: Mapped[str] = mapped_column(ForeignKey("exercises.id"), primary_key=True)
    position: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str]
    """Unique within the exercise."""
    portfolio_id: Mapped[str] = mapped_column(ForeignKey("portfolios.id"), index=True)
    portfolio: Mapped[StoredPortfolio] = relationship(lazy="joined")


class ExerciseTable(Base):
    """What is too long for the result, as Parquet."""

    __tablename__ = "exercise_tables"

    exercise_id: Mapped[str] = mapped_column(ForeignKey("exercises.id"), primary_key=True)
    name: Mapped[str] = mapped_column(primary_key=True)
    blob_id: Mapped[str] = mapped_column(ForeignKey("blobs.id"))


class Exercise(JobOutcome):
    __tablename__ = "exercises"
    noun = "exercise"

    name: Mapped[str]
    generated: Mapped[bool]
    spec: Mapped[Document]
    model_id: Mapped[str | None] = mapped_column(ForeignKey("models.id"), index=True)
    factor_model: Mapped[Document | None]
    scenarios: Mapped[list[Document]]
    """Each one's id, name, version and colour."""
    scenario_contents: Mapped[list[Document]] = mapped_column(deferred=True)
    as_of: Mapped[date | None]
    capital: Mapped[list[Document]] = mapped_column(deferred=True)
    """Copies, like the scenarios' contents and the previous result, so that it never changes."""
    notices: Mapped[list[str]]
    warnings: Mapped[list[str]]
    """These and the notices are about the inputs' dates, which only the store knows."""
    previous_id: Mapped[str | None] = mapped_column(ForeignKey("exercises.id", ondelete="SET NULL"))
    previous_name: Mapped[str | None]
    previous_result: Mapped[Document | None] = mapped_column(deferred=True)
    headline: Mapped[Document | None]
    result: Mapped[Document | None] = mapped_column(deferred=True)
    model: Mapped[StoredModel | None] = relationship(lazy="joined")
    tapes: Mapped[list[ExerciseTape]] = relationship(
        lazy="selectin", cascade="all, delete-orphan", order_by=ExerciseTape.position
    )
    tables: Mapped[list[ExerciseTable]] = relationship(cascade="all, delete-orphan")

    @property
    def portfolios(self) -> list[StoredPortfolio]:
        return [each.portfolio for each in self.tapes]
