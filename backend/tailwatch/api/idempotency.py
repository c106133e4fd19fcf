"""A submission that is repeated with the same Idempotency-Key gets the first answer."""

import asyncio
import hashlib
import io
import json
import logging
from collections.abc import Mapping
from contextlib import suppress
from typing import Annotated, Any, cast

from fastapi import Header, Request, Response
from fastapi.concurrency import run_in_threadpool
from sqlalchemy.exc import SQLAlchemyError
from starlette.datastructures import FormData, Headers, UploadFile
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from tailwatch.errors import InputError, Problem
from tailwatch.store import submissions
from tailwatch.store.database import Database
from tailwatch.store.queries import ConflictError
from tailwatch.store.tables import Document, now

SUBMITTED_TO = (
    *("/uploads", "/portfolios", "/series", "/histories", "/banks", "/scenarios"),
    *("/models", "/simulations", "/stress-tests", "/exercises"),
)
"""Answers are kept as they are, so a route that gives out a secret must never be among these."""
KEPT_HEADERS = ("content-type", "location")
LOOK_SECONDS = 0.1

log = logging.getLogger(__name__)


class RepeatedError(Exception):
    """Ends a repeat before its route runs."""

    def __init__(self, answer: Document) -> None:
        headers = {**answer["headers"], "Idempotency-Replayed": "true"}
        self.response = Response(answer["body"], answer["status"], headers)


def is_submission(path: str, options: Mapping[str, Any]) -> bool:
    return path.startswith(SUBMITTED_TO) and options.get("status_code") in (201, 202)


async def claim_key(
    request: Request,
    key: Annotated[
        str | None,
        Header(
            alias="Idempotency-Key",
            pattern=r"^[ -~]{1,255}$",
            description="Your own name for this request. For a day, a repeat gets the same answer.",
        ),
    ] = None,
) -> None:
    """Returns if the request is to be carried out. A repeat first waits for the first's answer."""
    if key is None or (held := submissions.current.get()) is None:
        return
    database, workspace_id = request.app.state.database, request.state.caller.workspace_id
    is_form = request.headers.get("content-type", "").lower().startswith("multipart/")
    body = await (request.form() if is_form else request.body())
    digest = await run_in_threadpool(_fingerprint, request, body)
    while True:
        found, is_new = await run_in_threadpool(
            submissions.claim, database, workspace_id, key, digest
        )
        if is_new:
            held.id = found.id
            return
        if found.request_sha256 != digest:
            cause = "this Idempotency-Key was used for a different request; send a new key"
            raise InputError(Problem(cause=cause, code="key_reused"))
        if found.answer:
            raise RepeatedError(found.answer)
        if found.has_stored and found.lease_until < now():
            raise ConflictError(
                "the first request with this Idempotency-Key was carried out, but the server "
                "stopped before it could answer; look in the list for what it made"
            )
        await asyncio.sleep(LOOK_SECONDS)


def _fingerprint(request: Request, body: FormData | bytes) -> str:
    """Blind to what a client may vary between tries: a form's boundary, and JSON's layout."""
    if isinstance(body, FormData):
        content = {name: _field(value) for name, value in body.items()}
    else:
        content = json.loads(body or "null")
    whole = [request.url.path, sorted(request.query_params.multi_items()), content]
    return hashlib.sha256(json.dumps(whole, sort_keys=True).encode()).hexdigest()


def _field(value: UploadFile | str) -> Any:
    if isinstance(value, str):
        return value
    digest = hashlib.file_digest(cast(io.BufferedIOBase, value.file), "sha256")
    value.file.seek(0)
    return [value.filename, digest.hexdigest()]


class KeptAnswers:
    """Keeps the answer to a claimed key, after the route's commit and before it is sent."""

    def __init__(self, app: ASGIApp, database: Database) -> None:
        self.app, self.database = app, database

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or "idempotency-key" not in Headers(scope=scope):
            return await self.app(scope, receive, send)
        held, messages = submissions.Claim(), []

        async def hold_back(message: Message) -> None:
            if held.id is None:
                await send(message)
            else:
                messages.append(message)

        renewing = asyncio.create_task(self._keep_alive(held))
        outer = submissions.current.set(held)
        try:
            await self.app(scope, receive, hold_back)
        finally:
            submissions.current.reset(outer)
            renewing.cancel()
        if held.id is not None:
            await run_in_threadpool(self._finish, held.id, messages)
        for message in messages:
            await send(message)
        return None

    async def _keep_alive(self, held: submissions.Claim) -> None:
        while True:
            await asyncio.sleep(submissions.LEASE.total_seconds() / 3)
            if held.id is not None:
                with suppress(SQLAlchemyError):
                    await run_in_threadpool(submissions.renew, self.database, held.id)

    def _finish(self, id: str, messages: list[Message]) -> None:
        status, headers = messages[0]["status"], Headers(raw=messages[0]["headers"])
        answer = {
            "status": status,
            "headers": {name: headers[name] for name in KEPT_HEADERS if name in headers},
            "body": b"".join(each.get("body", b"") for each in messages).decode(),
        }
        try:
            submissions.finish(self.database, id, answer, accepted=status < 400)
        except SQLAlchemyError as error:  # The caller should still get what was done for it.
            log.warning("an answer could not be kept for its key (%s)", type(error).__name__)
