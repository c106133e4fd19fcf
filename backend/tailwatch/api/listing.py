"""The paging and the filters that every list takes."""

import re
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field
from sqlalchemy import ColumnElement, func, select
from sqlalchemy.orm import Session
from sqlalchemy.orm.interfaces import ORMOption

from tailwatch.api.dependencies import Page
from tailwatch.spec import Name
from tailwatch.store.tables import Job, JobStatus, Owned

ViewT = TypeVar("ViewT", bound=BaseModel)
RowT = TypeVar("RowT")


def _written_as_date(text: Any) -> Any:
    """Or "2026" would be taken for a number of seconds after 1970."""
    if isinstance(text, str) and not re.match(r"\d{4}-\d\d-\d\d", text):
        raise ValueError("write it as 2026-03-31, or 2026-03-31T12:00:00Z")
    return text


def _in_utc(moment: datetime) -> datetime:
    if not 1900 <= moment.year <= 9000:
        raise ValueError("the year must be from 1900 to 9000")
    return moment.replace(tzinfo=moment.tzinfo or UTC)


Moment = Annotated[datetime, BeforeValidator(_written_as_date), AfterValidator(_in_utc)]


class Listing(BaseModel):
    """For every list. Things with a name, or a job, take the subclasses' filters too."""

    model_config = ConfigDict(frozen=True, use_attribute_docstrings=True)

    limit: int = Field(default=100, ge=1, le=1000)
    offset: int = Field(default=0, ge=0, le=10**9)
    created_after: Moment | None = None
    """A date or a time, in UTC unless it says otherwise. That very moment is included."""
    created_before: Moment | None = None
    """That very moment is left out."""

    def conditions(self, table: Any) -> list[ColumnElement[bool]]:
        where = []
        if self.created_after:
            where.append(table.created_at >= self.created_after)
        if self.created_before:
            where.append(table.created_at < self.created_before)
        return where

    def cut(self, rows: Sequence[RowT]) -> Sequence[RowT]:
        return rows[self.offset : self.offset + self.limit]

    def page(
        self,
        session: Session,
        view: type[ViewT],
        table: type[Owned],
        workspace_id: str,
        *conditions: ColumnElement[bool],
    ) -> Page[ViewT]:
        rows, total = self.newest_first(session, table, workspace_id, *conditions)
        return Page(items=[view.model_validate(each) for each in rows], total=total)

    def newest_first(
        self,
        session: Session,
        table: Any,
        workspace_id: str,
        *conditions: ColumnElement[bool],
        options: Iterable[ORMOption] = (),
    ) -> tuple[Sequence[Any], int]:
        """One page of rows, and how many there are on all pages."""
        where = [table.workspace_id == workspace_id, *conditions, *self.conditions(table)]
        order = (table.created_at.desc(), table.id)
        query = select(table).order_by(*order).options(*options)
        if isinstance(self, NamedListing) and self.search.strip():
            # Matched here, since the databases fold the case of letters such as Å differently.
            names = session.execute(select(table.id, table.name).where(*where).order_by(*order))
            ids = [id for id, name in names if self.matches(name)]
            return session.scalars(query.where(table.id.in_(self.cut(ids)))).all(), len(ids)
        total = session.scalar(select(func.count()).select_from(table).where(*where))
        rows = session.scalars(query.where(*where).limit(self.limit).offset(self.offset))
        return rows.all(), total or 0


class NamedListing(Listing):
    name: Name | None = None
    """Exactly."""
    search: str = Field(default="", max_length=200)
    """Words that must all be in the name, in any case."""

    def conditions(self, table: Any) -> list[ColumnElement[bool]]:
        return super().conditions(table) + equal(table, name=self.name)

    def matches(self, name: str) -> bool:
        return all(word in name.casefold() for word in self.search.casefold().split())

    def among(self, rows: Iterable[Any], name: str = "name") -> tuple[Sequence[Any], int]:
        """As `newest_first`, for a short list that is already read and in its own order."""
        kept = [
            row
            for row in rows
            if self.name in (None, getattr(row, name))
            and self.matches(getattr(row, name))
            and not (self.created_after and row.created_at < self.created_after)
            and not (self.created_before and row.created_at >= self.created_before)
        ]
        return self.cut(kept), len(kept)


class StatusListing(Listing):
    status: list[JobStatus] = []
    """Repeat it to take several."""

    def conditions(self, table: Any) -> list[ColumnElement[bool]]:
        where = super().conditions(table)
        if self.status:
            chosen = Job.status.in_(set(self.status))
            where.append(chosen if table is Job else table.job.has(chosen))
        return where


class RunListing(StatusListing, NamedListing):
    pass


def equal(table: Any, **values: str | None) -> list[ColumnElement[bool]]:
    """A condition for each of the values that is given."""
    return [getattr(table, name) == value for name, value in values.items() if value is not None]
