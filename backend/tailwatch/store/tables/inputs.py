"""What users bring: portfolios, histories, series, scenarios and capital."""

from datetime import date, datetime

from sqlalchemy import ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from tailwatch.store.tables.base import (
    Base,
    Document,
    Owned,
    now,
)
from tailwatch.store.tables.files import Blob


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
