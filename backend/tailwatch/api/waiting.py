"""Holds a request until a job moves. While it waits, it has no thread and no connection."""

import hashlib
import time
from collections.abc import AsyncIterator, Callable
from typing import Annotated, Any

import anyio
from fastapi import Depends, Query, Request
from fastapi.concurrency import run_in_threadpool
from sqlalchemy import select

from tailwatch.api.dependencies import WorkspaceId
from tailwatch.jobs import overview
from tailwatch.jobs.overview import Standing
from tailwatch.store.database import Database
from tailwatch.store.tables import Job, JobOutcome

LOOK_SECONDS = 0.05
PROGRESS_SECONDS = 1.0
"""Progress alone releases a request no sooner than this, or a loop on it would be a tight one."""
MOST_SECONDS = 60


class JobWatch:
    """Workers may be on other machines, so it reads the table: once for all who wait."""

    def __init__(self, database: Database) -> None:
        self.waiting = 0
        self.stopping: Callable[[], bool] = lambda: False
        """Once this is true everyone is answered, so that the server can stop at once."""
        self._database, self._lock = database, anyio.Lock()
        self._read_at = float("-inf")
        self._jobs: dict[str, dict[str, Standing]] = {}

    async def follow(
        self, request: Request, workspace_id: str, seconds: float
    ) -> AsyncIterator[tuple[dict[str, Standing], float]]:
        """The workspace's unfinished jobs and the time waited: at least once, until time is up."""
        started = time.monotonic()
        while True:
            jobs = await self._read_after(time.monotonic())
            yield jobs.get(workspace_id, {}), (waited := time.monotonic() - started)
            if waited >= seconds or self.stopping() or await request.is_disconnected():
                return

    async def _read_after(self, asked_at: float) -> dict[str, dict[str, Standing]]:
        self.waiting += 1
        try:
            async with self._lock:
                if self._read_at <= asked_at:
                    await anyio.sleep(max(self._read_at + LOOK_SECONDS - time.monotonic(), 0))
                    began = time.monotonic()
                    self._jobs, self._read_at = await run_in_threadpool(self._read), began
                return self._jobs
        finally:
            self.waiting -= 1

    def _read(self) -> dict[str, dict[str, Standing]]:
        with self._database() as session:
            return overview.unfinished(session)


def _seconds(until: str) -> Any:
    return Query(ge=0, le=MOST_SECONDS, description=f"Seconds to hold the answer, until {until}.")


def until_ended(table: type[JobOutcome | Job], parameter: str = "id") -> list[Any]:
    """As a route's `dependencies`, which run before it takes its turn at the database."""

    def job_of(database: Database, id: str) -> str | None:
        if not issubclass(table, JobOutcome):
            return id
        with database() as session:
            return session.scalar(select(table.job_id).where(table.id == id))

    async def hold(
        request: Request,
        workspace: WorkspaceId,
        wait: Annotated[float, _seconds("the job has ended")] = 0,
    ) -> None:
        if wait:
            id, state = request.path_params[parameter], request.app.state
            job_id = await run_in_threadpool(job_of, state.database, id)
            async for jobs, _ in state.job_watch.follow(request, workspace, wait):
                if job_id not in jobs:
                    break

    return [Depends(hold)]


async def _state_once_changed(
    request: Request,
    workspace: WorkspaceId,
    wait: Annotated[float, _seconds("`state` is no longer the one that is sent")] = 0,
    state: Annotated[str, Query(max_length=64, description="From the last answer.")] = "",
) -> str:
    async for jobs, waited in request.app.state.job_watch.follow(request, workspace, wait):
        statuses = _digest([(id, each.status) for id, each in jobs.items()])
        current = statuses + _digest([each.progress for each in jobs.values()])
        if not state.startswith(statuses) or (current != state and waited >= PROGRESS_SECONDS):
            break
    return current


def _digest(values: list[Any]) -> str:
    return hashlib.sha256(repr(values).encode()).hexdigest()[:12]


JobsState = Annotated[str, Depends(_state_once_changed)]
"""To be named before the session, so that the wait comes before the turn at the database."""
