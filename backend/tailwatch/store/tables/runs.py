"""Simulations, stress tests and exercises."""

from datetime import date

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from tailwatch.store.tables.base import Base, Document
from tailwatch.store.tables.inputs import StoredPortfolio
from tailwatch.store.tables.jobs import JobOutcome
from tailwatch.store.tables.models import StoredModel


class Simulation(JobOutcome):
    __tablename__ = "simulations"
    noun = "simulation"

    name: Mapped[str]
    portfolio_id: Mapped[str] = mapped_column(ForeignKey("portfolios.id"), index=True)
    spec: Mapped[Document]
    headline: Mapped[Document | None]
    result: Mapped[Document | None] = mapped_column(deferred=True)
    portfolio: Mapped[StoredPortfolio] = relationship(lazy="joined")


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
