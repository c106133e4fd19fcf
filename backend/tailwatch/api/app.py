"""Puts the routers and the dashboard's files together."""

from collections.abc import Callable
from pathlib import Path

from fastapi import FastAPI, HTTPException, Request, Response
from fastapi.middleware.gzip import GZipMiddleware
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles
from starlette.types import Receive, Scope, Send

from tailwatch.api import problems
from tailwatch.api.idempotency import KeptAnswers
from tailwatch.api.metrics import Metrics
from tailwatch.api.middleware import BodyLimit, OwnSiteOnly, SafetyHeaders
from tailwatch.api.observing import Observed
from tailwatch.api.routes import (
    admin,
    audit,
    banks,
    books,
    comparison,
    exercises,
    histories,
    jobs,
    merton,
    model_checks,
    models,
    operations,
    portfolio_imports,
    portfolios,
    presets,
    reverse_stress,
    scenario_sources,
    scenarios,
    scores,
    series,
    series_imports,
    series_recipes,
    session,
    simulations,
    single_sign_on,
    stress_tests,
    templates,
    tokens,
    uploads,
)
from tailwatch.api.waiting import JobWatch
from tailwatch.settings import Settings
from tailwatch.store.database import Database
from tailwatch.version import __version__

PREFIX = "/api/v1"
DASHBOARD = Path(__file__).resolve().parents[1] / "static"
DESCRIPTION = """\
Send `Authorization: Bearer TOKEN`. On this page, being signed in to the dashboard is enough.

- Lists take `limit`, `offset` and filters, and give `items` and `total`.
- Work that takes time is answered with 202. Ask for it with `wait` until it has ended.
- A submission with an `Idempotency-Key` is safe to repeat.
- Errors are RFC 9457 problem documents.
"""
ROUTERS = (
    session.open_router,
    session.router,
    single_sign_on.router,
    tokens.router,
    admin.router,
    audit.router,
    uploads.router,
    portfolio_imports.router,
    portfolios.router,
    presets.rating_scales,
    presets.sector_maps,
    presets.mappings,
    series_imports.router,
    series_recipes.router,
    series.router,
    templates.router,
    simulations.router,
    comparison.router,
    histories.router,
    merton.router,
    models.router,
    scores.router,
    model_checks.router,
    books.router,
    scenario_sources.router,
    scenarios.router,
    stress_tests.router,
    banks.router,
    exercises.router,
    reverse_stress.router,
    jobs.router,
    operations.router,
)


def create_app(
    database: Database, wake_workers: Callable[[], None], settings: Settings | None = None
) -> FastAPI:
    app = FastAPI(
        title="Tailwatch",
        version=__version__,
        description=DESCRIPTION,
        docs_url=None,  # FastAPI's own pages load scripts from the internet.
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
        separate_input_output_schemas=False,
        telemetry={"auto_configure": False},  # No variable may make it call out.
    )
    app.state.database, app.state.wake_workers = database, wake_workers
    app.state.settings = settings or Settings()
    app.state.job_watch = watch = JobWatch(database)
    app.state.metrics, app.state.metrics_token = Metrics(database, watch), None
    for router in ROUTERS:
        app.include_router(router, prefix=PREFIX, responses=problems.DOCUMENTED)
    app.include_router(operations.at_root)
    app.mount("/assets", StaticFiles(directory=DASHBOARD / "assets", check_dir=False))
    app.router.default = _dashboard_shell
    problems.handle_errors(app)
    app.add_middleware(KeptAnswers, database)
    app.add_middleware(BodyLimit)
    app.add_middleware(GZipMiddleware, compresslevel=1)
    app.add_middleware(OwnSiteOnly)
    app.add_middleware(SafetyHeaders)
    app.add_middleware(Observed, app.state.metrics)
    return app


async def _dashboard_shell(scope: Scope, receive: Receive, send: Send) -> None:
    """Every view has a URL, and the same empty shell serves them all."""
    if scope["type"] != "http":
        return await send({"type": "websocket.close"})
    request = Request(scope)
    shell = DASHBOARD / ("docs.html" if request.url.path.rstrip("/") == "/docs" else "index.html")
    if request.method not in ("GET", "HEAD") or request.url.path.startswith("/api/"):
        raise HTTPException(404, "There is no such route. /openapi.json lists them.")
    if not shell.exists():
        raise HTTPException(503, "The dashboard has not been built. Run: python3 dev.py build")
    response: Response = FileResponse(shell)
    return await response(scope, receive, send)
