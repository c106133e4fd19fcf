"""Whether a caller may. A route is for analysts and admins unless something here says otherwise."""

from collections.abc import Callable, Coroutine
from typing import Any

from fastapi import HTTPException, Request, Response, params
from fastapi.concurrency import run_in_threadpool
from fastapi.dependencies.utils import get_flat_params

from tailwatch.api import auditing, strictness
from tailwatch.api.callers import Caller, identify

CHANGES_NOTHING: dict[str, Any] = {"x-changes-nothing": True}
"""Marks a POST that only works something out, which a viewer may ask for too."""
OWN_AFFAIRS: dict[str, Any] = {"x-own-affairs": True}
"""Marks a change to the caller's own session, password or tokens, which a viewer may make too."""
WORKSPACE_HEADER = "X-Tailwatch-Workspace"
"""The workspace that a page shows. Its tabs share a session, and another may have moved it."""


class GuardedRoute(auditing.AuditedRoute):
    """Checks the caller before the body is read. A dependency would run after a whole upload."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()
        parameters = [
            field.alias
            for field in get_flat_params(self.dependant)
            if not isinstance(field.field_info, params.Path | params.Header | params.Cookie)
        ]

        async def guarded(request: Request) -> Response:
            caller = request.state.caller = await run_in_threadpool(identify, request)
            caller.sign(request.state.trail)
            self._admit(caller, request)
            strictness.refuse_unknown_parameters(request, parameters)
            await strictness.refuse_unsound_body(request)
            await auditing.note_input(request)
            return await handle(request)

        return guarded

    def _admit(self, caller: Caller, request: Request) -> None:
        if self.path.startswith("/admin/") and caller.role != "admin":
            raise HTTPException(403, "Only an admin may do this.")
        for_all = self.changes_nothing or "x-own-affairs" in (self.openapi_extra or {})
        if caller.role == "viewer" and not for_all:
            raise HTTPException(403, "A viewer may look at everything, but change nothing.")
        meant = request.headers.get(WORKSPACE_HEADER, caller.workspace_id)
        if meant != caller.workspace_id and not self.path.startswith("/session"):
            name = caller.credential.workspace.name
            raise HTTPException(409, f'You are now in the workspace "{name}". Reload this page.')
