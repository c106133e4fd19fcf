"""Puts the routers and the dashboard's files together."""

from collections.abc import Callable
from pathlib import Path

from fastapi import FastAPI, HTTPException, Request, Response
from fastapi.middleware.gzip import GZipMiddleware
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles
from starlette.types import Receive, Scope, Send

from tailwatch.api import problems
from tailwatch.api.middleware import BodyLimit, OwnSiteOnly, SafetyHeaders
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
from tailwatch.settings import Settings
from tailwatch.store.database import Database
from tailwatch.version import __version__

PREFIX = "/api/v1"
DASHBOARD = Path(__file__).resolve().parents[1] / "static"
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
)


def create_app(
    database: Database, wake_workers: Callable[[], None], settings: Settings | None = None
) -> FastAPI:
    app = FastAPI(
        title="Tailwatch",
        version=__version__,
        docs_url=None,  # FastAPI's own pages load scripts from the internet.
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
        separate_input_output_schemas=False,
    )
    app.state.database, app.state.wake_workers = database, wake_workers
    app.state.settings = settings or Settings()
    for router in ROUTERS:
        app.include_router(router, prefix=PREFIX, responses=problems.DOCUMENTED)
    app.mount("/assets", StaticFiles(directory=DASHBOARD / "assets", check_dir=False))
    app.router.default = _dashboard_shell
    problems.handle_errors(app)
    app.add_middleware(BodyLimit)
    app.add_middleware(GZipMiddleware, compresslevel=1)
    app.add_middleware(OwnSiteOnly)
    app.add_middleware(SafetyHeaders)
    return app


async def _dashboard_shell(scope: Scope, receive: Receive, send: Send) -> None:
    """Every view has a URL, and the same empty shell serves them all."""
    if scope["type"] != "http":
        return await send({"type": "websocket.close"})
    request, shell = Request(scope), DASHBOARD / "index.html"
    if request.method not in ("GET", "HEAD") or request.url.path.startswith("/api/"):
        raise HTTPException(404, "There is no such route. /openapi.json lists them.")
    if not shell.exists():
        raise HTTPException(503, "The dashboard has not been built. Run: python3 dev.py build")
    response: Response = FileResponse(shell)
    return await response(scope, receive, send)
