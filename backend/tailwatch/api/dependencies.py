"""What routes are handed."""

from collections.abc import AsyncIterator, Callable, Iterator
from typing import Annotated, Any, Generic, TypeVar

from fastapi import APIRouter, Depends, Query, Request
from fastapi.security import HTTPBearer
from pydantic import BaseModel, ConfigDict
from sqlalchemy.orm import Session

from tailwatch.api import idempotency
from tailwatch.api.access import GuardedRoute
from tailwatch.jobs.context import Context
from tailwatch.store.database import Database

ItemT = TypeVar("ItemT")
AT_THE_DATABASE = 16
"""How many requests are worked on at a time. The others wait in line, holding nothing.

A request keeps its connection while it changes threads, and may open a second one. Without this
limit, every thread could be waiting for a connection whose holder waits for a thread. It must be
below the 40 threads, and below half the pool.
"""


class _Route(GuardedRoute):
    def __init__(self, path: str, endpoint: Callable[..., Any], **options: Any) -> None:
        if idempotency.is_submission(path, options):
            options["dependencies"] = [*options["dependencies"], Depends(idempotency.claim_key)]
        super().__init__(path, endpoint, **options)


def guarded_router(prefix: str, tag: str) -> APIRouter:
    documented = Depends(HTTPBearer(auto_error=False))  # GuardedRoute does the checking.
    return APIRouter(prefix=prefix, tags=[tag], route_class=_Route, dependencies=[documented])


async def _turn(request: Request) -> AsyncIterator[Database]:
    yield request.app.state.database


DatabaseDep = Annotated[Database, Depends(_turn, scope="function", max_concurrency=AT_THE_DATABASE)]


def _transaction(database: DatabaseDep) -> Iterator[Session]:
    with database.begin() as session:
        yield session


async def _workspace(request: Request) -> Any:
    return request.state.caller.workspace_id


async def _context(request: Request, database: DatabaseDep) -> Context:
    return Context(database, await _workspace(request))


async def _wake(request: Request) -> Any:
    return request.app.state.wake_workers


SessionDep = Annotated[Session, Depends(_transaction, scope="function")]
"""Committed before the response is sent, or rolled back if the route raises."""
WorkspaceId = Annotated[str, Depends(_workspace)]
ContextDep = Annotated[Context, Depends(_context)]
WakeWorkers = Annotated[Callable[[], None], Depends(_wake)]
"""To be called once a new job is committed."""
Limit = Annotated[int, Query(ge=1, le=1000)]
Offset = Annotated[int, Query(ge=0, le=10**9)]


class Page(BaseModel, Generic[ItemT]):
    model_config = ConfigDict(use_attribute_docstrings=True)

    items: list[ItemT]
    total: int
    """How many match the filters, on all pages together."""
