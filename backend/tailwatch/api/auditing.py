"""What a request counts as in the audit trail. The rules go by its form, so new routes fit."""

from urllib.parse import unquote

from fastapi import Request
from fastapi.concurrency import run_in_threadpool
from fastapi.routing import APIRoute
from starlette.datastructures import Headers, UploadFile
from starlette.types import Message, Receive, Scope, Send

from tailwatch.api.callers import READING_METHODS, address_of
from tailwatch.api.files import file_name
from tailwatch.store import trail
from tailwatch.store.trail import Action, Trail

LOAN_BY_LOAN = ("/rows", "/contributions", "/scores", "/scores/applicants")
"""Paging through these takes as much away as a download does."""


class AuditedRoute(APIRoute):
    """A change writes its own event as it is committed. Anything else that counts is written
    before the answer leaves, so there is no download that the trail lacks."""

    @property
    def changes_nothing(self) -> bool:
        marked = (self.openapi_extra or {}).get("x-changes-nothing", False)
        return marked or all(each in READING_METHODS for each in self.methods or ())

    async def handle(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope)
        own = request.state.trail = Trail(
            address=address_of(request),
            request=f"{request.method} {scope['path']}",
            action=self._action(request),
        )

        def write(action: Action, detail: str) -> None:
            with request.app.state.database.begin() as session:
                trail.record(session, action, detail=detail, workspace=own.workspace)

        async def send_once_recorded(message: Message) -> None:
            starts = message["type"] == "http.response.start"
            if starts and own.actor and not own.written and (event := self._event(own, message)):
                await run_in_threadpool(write, *event)
            await send(message)

        with trail.kept(own):
            await super().handle(scope, receive, send_once_recorded)

    def _action(self, request: Request) -> Action:
        is_form = request.headers.get("content-type", "").lower().startswith("multipart/")
        if request.method == "DELETE":
            return "deleted"
        if is_form or self.path.endswith(("/from-upload", "/from-rows")):
            return "uploaded"
        return "cancelled" if self.path.endswith("/cancel") else "saved"

    def _event(self, own: Trail, answer: Message) -> tuple[Action, str] | None:
        if answer["status"] >= 400:
            return ("refused", "") if answer["status"] == 403 else None
        headers = Headers(raw=answer["headers"])
        if "idempotency-replayed" in headers:
            return None
        if download := headers.get("content-disposition"):
            return "exported", unquote(download.rpartition("''")[2])
        if self.path.endswith(LOAN_BY_LOAN):
            return "read", ""
        if self.changes_nothing or self.path.endswith("preview"):
            return None
        return own.action, ""


async def note_input(request: Request) -> None:
    """Once the query and the body have been checked. No other part of a body is ever kept."""
    own: Trail = request.state.trail
    if query := request.scope["query_string"]:
        own.request += f"?{query.decode(errors='replace')}"
    if own.action == "uploaded":
        sent = (await request.form()).values()
        own.detail = ", ".join(file_name(each) for each in sent if isinstance(each, UploadFile))
