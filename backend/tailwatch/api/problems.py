"""Every error leaves the API as an RFC 9457 problem document."""

import json
import logging
from collections.abc import Mapping
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from tailwatch.api.idempotency import RepeatedError
from tailwatch.errors import InputError
from tailwatch.jobs.failures import (
    DISK_FULL,
    UNEXPECTED,
    BusyError,
    ProblemDocument,
    explain,
    problem,
)
from tailwatch.spec import problems_of
from tailwatch.store.blobs import DamagedError
from tailwatch.store.outages import is_disk_full
from tailwatch.store.queries import ConflictError, NotFoundError

MEDIA_TYPE = "application/problem+json"
DOCUMENTED: dict[int | str, dict[str, Any]] = {
    "default": {
        "description": "A problem document",
        "content": {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/ProblemDocument"}}},
    }
}

log = logging.getLogger(__name__)


def respond(document: ProblemDocument, headers: Mapping[str, str] | None = None) -> Response:
    # A message may quote input that is not valid Unicode, which pydantic's JSON writer refuses.
    return Response(json.dumps(document.model_dump()), document.status, headers, MEDIA_TYPE)


def handle_errors(app: FastAPI) -> None:
    for kind in (InputError, NotFoundError, ConflictError, DamagedError):
        app.add_exception_handler(kind, _explain)
    app.add_exception_handler(HTTPException, _explain)
    app.add_exception_handler(BusyError, _explain)
    app.add_exception_handler(RequestValidationError, _explain)
    app.add_exception_handler(RepeatedError, _explain)
    app.add_middleware(_Unforeseen)


class _Unforeseen:
    """Answers within the other middleware, so that a fault too has its headers and its id."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        has_begun = scope["type"] != "http"

        async def noting(message: Message) -> None:
            nonlocal has_begun
            has_begun = True
            await send(message)

        try:
            await self.app(scope, receive, noting)
        except Exception as error:
            if has_begun:
                raise  # The connection is broken off, so that half a file is not taken for one.
            if (document := explain(error)) is None:
                log.exception("a request failed")
            else:
                log.warning("a request failed (%s)", type(error).__name__)
            await respond(document or problem(500, UNEXPECTED))(scope, receive, send)


def _explain(_: Request, error: Exception) -> Response:
    if isinstance(error, RepeatedError):
        return error.response
    if isinstance(error, HTTPException):
        if is_disk_full(error):  # FastAPI takes it for a body that cannot be parsed.
            return respond(problem(507, DISK_FULL))
        return respond(problem(error.status_code, error.detail), error.headers)
    if isinstance(error, RequestValidationError):
        error = InputError(problems_of(error.errors()))
    return respond(explain(error) or problem(500, UNEXPECTED))
