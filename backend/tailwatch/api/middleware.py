"""Rules for every request and response."""

from ipaddress import ip_address
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from tailwatch.api import problems
from tailwatch.intake import limits
from tailwatch.jobs.failures import problem
from tailwatch.settings import Settings

MAX_JSON_BYTES = 50_000_000
FORM_OVERHEAD_BYTES = 2_000_000
MAX_SIGN_IN_BYTES = 10_000
SAFETY_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data: blob:; object-src 'none'; frame-ancestors 'none'; base-uri 'none'; "
    "form-action 'self'",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
}


def is_encrypted(scope: Scope) -> bool:
    """Between the browser and the proxy, that is. Tailwatch itself speaks plain HTTP."""
    public_url: str = scope["app"].state.settings.public_url or ""
    return public_url.startswith("https:") or scope.get("scheme") == "https"


class OwnSiteOnly:
    """Refuses what another site's page has made a browser send."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        headers, settings = Headers(scope=scope), scope["app"].state.settings
        if not _is_own_host(headers.get("host", ""), settings):
            refusal = problem(
                400,
                "Tailwatch does not answer under this host name. Its operator can set "
                "TAILWATCH_PUBLIC_URL, or add the name to TAILWATCH_ALLOWED_HOSTS.",
            )
        elif scope["method"] not in ("GET", "HEAD") and _is_from_elsewhere(headers, settings):
            refusal = problem(403, "A page on another site may not send this.")
        else:
            return await self.app(scope, receive, send)
        return await problems.respond(refusal)(scope, receive, send)


def _is_own_host(host: str, settings: Settings) -> bool:
    """Another site can point its own name at this server. It cannot do so with an IP address."""
    own = ["localhost", settings.host, urlsplit(settings.public_url or "").hostname or ""]
    own += settings.allowed_hosts.split(",")
    try:
        name = urlsplit(f"//{host}").hostname or ""
        if not name or name not in (each.strip().lower() for each in own):
            ip_address(name)
    except ValueError:
        return False
    return True


def _is_from_elsewhere(headers: Headers, settings: Settings) -> bool:
    if site := headers.get("sec-fetch-site"):
        return site not in ("same-origin", "none")
    # Browsers send that header only over HTTPS and to loopback. Programs send neither.
    origin, host = headers.get("origin"), headers["host"]
    return origin is not None and origin not in (
        settings.public_url,
        f"http://{host}",
        f"https://{host}",
    )


class SafetyHeaders:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(SAFETY_HEADERS)
                if is_encrypted(scope):
                    headers["Strict-Transport-Security"] = "max-age=31536000"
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
        if scope["path"] == "/api/v1/session":  # Anybody may send this one.
            limit, refusal = MAX_SIGN_IN_BYTES, "That is too long for a name and a password."
        elif headers.get("content-type", "").startswith("multipart/form-data"):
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
