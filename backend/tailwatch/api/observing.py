"""Gives each request an id, a line in the log and a place in the metrics."""

import logging
import re
import time
from http import HTTPMethod

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from tailwatch import logs
from tailwatch.api.metrics import Metrics
from tailwatch.store.tables import new_id

REQUEST_ID = "X-Request-ID"
SOUND_ID = re.compile(r"[\w.-]{1,64}", re.ASCII)
PROBES = ("/health", "/ready", "/metrics")

log = logging.getLogger(__name__)


class Observed:
    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self.app, self.metrics = app, metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        given = Headers(scope=scope).get(REQUEST_ID, "")
        request_id = given if SOUND_ID.fullmatch(given) else new_id()
        started, status = time.perf_counter(), 500

        async def send_with_id(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                MutableHeaders(scope=message)[REQUEST_ID] = request_id
            await send(message)

        with logs.about(request_id=request_id):
            try:
                return await self.app(scope, receive, send_with_id)
            finally:
                self._record(scope, status, time.perf_counter() - started)

    def _record(self, scope: Scope, status: int, seconds: float) -> None:
        """The route's pattern stands for the address, which may hold a bank's name or a secret."""
        method = scope["method"] if scope["method"] in HTTPMethod.__members__ else "other"
        route = getattr(scope.get("route"), "path_format", "other")
        route = "other" if route == "/assets/{path}" else route
        held = re.search(rb"(^|&)wait=", scope["query_string"]) is not None
        self.metrics.count(method, route, status, None if held else seconds)
        caller = scope.get("state", {}).get("caller")
        fields = {
            "method": method,
            "route": route,
            "status": status,
            "seconds": round(seconds, 4),
            "client": (scope.get("client") or [None])[0],
            "caller": caller and caller.name,
            "workspace_id": caller and caller.workspace_id,
        }
        level = logging.DEBUG if route in PROBES and status < 400 else logging.INFO
        log.log(level, "%s %s %d", method, route, status, extra=fields)
