"""Every error leaves the API as an RFC 9457 problem document."""

import json
from collections.abc import Mapping
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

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


def respond(document: ProblemDocument, headers: Mapping[str, str] | None = None) -> Response:
    # A message may quote input that is not valid Unicode, which pydantic's JSON writer refuses.
    return Response(json.dumps(document.model_dump()), document.status, headers, MEDIA_TYPE)


def handle_errors(app: FastAPI) -> None:
    for kind in (InputError, NotFoundError, ConflictError, DamagedError, Exception):
        app.add_exception_handler(kind, _explain)
    app.add_exception_handler(HTTPException, _explain)
    app.add_exception_handler(BusyError, _explain)
    app.add_exception_handler(RequestValidationError, _explain)


def _explain(_: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        if is_disk_full(error):  # FastAPI takes it for a body that cannot be parsed.
            return respond(problem(507, DISK_FULL))
        return respond(problem(error.status_code, error.detail), error.headers)
    if isinstance(error, RequestValidationError):
        error = InputError(problems_of(error.errors()))
    return respond(explain(error) or problem(500, UNEXPECTED))
