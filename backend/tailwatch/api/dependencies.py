"""What routes are handed."""

from collections.abc import Callable, Iterator
from typing import Annotated, Any, Generic, TypeVar

from fastapi import APIRouter, Depends, Query, Request
from fastapi.security import HTTPBearer
from pydantic import BaseModel
from sqlalchemy.orm import Session

from tailwatch.api.access import GuardedRoute
from tailwatch.jobs.context import Context
from tailwatch.store.database import Database

ItemT = TypeVar("ItemT")


def guarded_router(prefix: str, tag: str) -> APIRouter:
    documented = Depends(HTTPBearer(auto_error=False))  # GuardedRoute does the checking.
    return APIRouter(prefix=prefix, tags=[tag], route_class=GuardedRoute, dependencies=[documented])


def _database(request: Request) -> Any:
    return request.app.state.database


def _transaction(request: Request) -> Iterator[Session]:
    with request.app.state.database.begin() as session:
        yield session


def _workspace(request: Request) -> Any:
    return request.state.caller.workspace_id


def _context(request: Request) -> Context:
    return Context(_database(request), _workspace(request))


def _wake(request: Request) -> Any:
    return request.app.state.wake_workers


DatabaseDep = Annotated[Database, Depends(_database)]
SessionDep = Annotated[Session, Depends(_transaction, scope="function")]
"""Committed before the response is sent, or rolled back if the route raises."""
WorkspaceId = Annotated[str, Depends(_workspace)]
ContextDep = Annotated[Context, Depends(_context)]
WakeWorkers = Annotated[Callable[[], None], Depends(_wake)]
"""To be called once a new job is committed."""
Limit = Annotated[int, Query(ge=1, le=1000)]
Offset = Annotated[int, Query(ge=0, le=10**9)]


class Page(BaseModel, Generic[ItemT]):
    items: list[ItemT]
    total: int
