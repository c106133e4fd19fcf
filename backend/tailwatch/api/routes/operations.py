"""For a load balancer and for Prometheus."""

import secrets
from functools import cache
from typing import Literal

import anyio
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from fastapi import APIRouter, HTTPException, Request, Response
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest
from sqlalchemy.exc import SQLAlchemyError

from tailwatch.api.callers import identify
from tailwatch.api.views import View
from tailwatch.store.database import Database, alembic_config

PATIENCE_SECONDS = 5

router = APIRouter(tags=["operations"])
at_root = APIRouter(include_in_schema=False)


class Readiness(View):
    status: Literal["ready"] = "ready"


@router.get("/ready")
async def get_readiness(request: Request) -> Readiness:
    """503 unless the database answers, with this version's schema. It needs no token."""
    try:
        with anyio.fail_after(PATIENCE_SECONDS):
            revision = await anyio.to_thread.run_sync(
                _revision, request.app.state.database, abandon_on_cancel=True
            )
    except (SQLAlchemyError, TimeoutError):
        raise HTTPException(503, "The database does not answer.") from None
    if revision != _head():
        raise HTTPException(503, "The database's schema is not that of this version of Tailwatch.")
    return Readiness()


def _revision(database: Database) -> str | None:
    with database() as session:
        return MigrationContext.configure(session.connection()).get_current_revision()


@cache
def _head() -> str | None:
    return ScriptDirectory.from_config(alembic_config()).get_current_head()


@at_root.get("/metrics")
def get_metrics(request: Request) -> Response:
    """They count the work of every workspace. The metrics token needs no database."""
    token = request.app.state.metrics_token
    given = request.headers.get("Authorization", "").encode()
    is_scraper = token and secrets.compare_digest(
        given, f"Bearer {token.get_secret_value()}".encode()
    )
    if not is_scraper and identify(request).role != "admin":
        raise HTTPException(403, "Metrics are for admins, and for TAILWATCH_METRICS_TOKEN.")
    content = generate_latest(request.app.state.metrics.registry)
    return Response(content, media_type=CONTENT_TYPE_PLAIN_0_0_4)
