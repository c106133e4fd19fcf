"""Fitted models, and their checks."""

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from tailwatch.store.tables.base import Base, Document
from tailwatch.store.tables.inputs import SeriesVersion, StoredHistory
from tailwatch.store.tables.jobs import JobOutcome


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
