"""Who is asking, and whether they may."""

from collections.abc import Callable, Coroutine
from typing import Any

from fastapi import HTTPException, Request, Response, params
from fastapi.concurrency import run_in_threadpool
from fastapi.dependencies.utils import get_flat_params
from fastapi.routing import APIRoute

from tailwatch.api import strictness
from tailwatch.store import credentials
from tailwatch.store.tables import Credential

SESSION_COOKIE = "tailwatch_session"
DASHBOARD_HEADER = "X-Tailwatch-Dashboard"
"""A page from another site cannot set a header, so this shows that a cookie was not borrowed."""
READING_METHODS = ("GET", "HEAD")
CHANGES_NOTHING: dict[str, Any] = {"x-changes-nothing": True}
"""Marks a POST that only works something out, which a viewer may ask for too."""


def identify(request: Request) -> Credential:
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    with request.app.state.database() as session:
        if scheme.lower() == "bearer":
            found = credentials.find(session, token.strip(), "token")
        else:
            found = credentials.find(session, request.cookies.get(SESSION_COOKIE, ""), "session")
    if found is None:
        raise HTTPException(
            401,
            "Sign in, or send a valid token as 'Authorization: Bearer TOKEN'.",
            {"WWW-Authenticate": "Bearer"},
        )
    changes = request.method not in READING_METHODS
    if found.kind == "session" and changes and DASHBOARD_HEADER not in request.headers:
        raise HTTPException(403, f"A signed-in browser must send the header {DASHBOARD_HEADER}.")
    return found


class GuardedRoute(APIRoute):
    """Checks the caller before the body is read. A dependency would run after a whole upload."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()
        changes = self.openapi_extra != CHANGES_NOTHING
        parameters = [
            field.alias
            for field in get_flat_params(self.dependant)
            if not isinstance(field.field_info, params.Path | params.Header | params.Cookie)
        ]

        async def guarded(request: Request) -> Response:
            caller = request.state.caller = await run_in_threadpool(identify, request)
            if caller.role == "viewer" and changes and request.method not in READING_METHODS:
                raise HTTPException(403, "A viewer may look at everything, but change nothing.")
            strictness.refuse_unknown_parameters(request, parameters)
            await strictness.refuse_unsound_body(request)
            return await handle(request)

        return guarded
