"""Rules for every request and response."""

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from tailwatch.intake import limits

MAX_JSON_BYTES = 50_000_000
FORM_OVERHEAD_BYTES = 2_000_000
SAFETY_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data: blob:; frame-ancestors 'none'; base-uri 'none'; form-action 'self'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
}


class SafetyHeaders:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(SAFETY_HEADERS)
                # Assets have their content's hash in their names; the rest may be confidential.
                lasting = scope["path"].startswith("/assets/") and message["status"] == 200
                headers["Cache-Control"] = "max-age=31536000, immutable" if lasting else "no-store"
            await send(message)

        await self.app(scope, receive, send_with_headers)


class BodyLimit:
    """Refuses a body that is too large as soon as its declared or counted length says so."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        headers, received = Headers(scope=scope), 0
        if headers.get("content-type", "").startswith("multipart/form-data"):
            limit = limits.MAX_FILE_BYTES + FORM_OVERHEAD_BYTES
            refusal = f"A file may have at most {limits.MAX_FILE_BYTES / 1e9:g} GB. Split it."
        else:
            limit = MAX_JSON_BYTES
            refusal = f"JSON may have at most {limit / 1e6:g} MB. Upload a file instead."
        declared = headers.get("content-length", "")

        async def receive_within_limit() -> Message:
            nonlocal received
            if declared.isdecimal() and int(declared) > limit:
                raise HTTPException(413, refusal)
            message = await receive()
            received += len(message.get("body", b""))
            if received > limit:
                raise HTTPException(413, refusal)
            return message

        return await self.app(scope, receive_within_limit, send)
