"""Who is asking: a token's bearer, or a browser with a session cookie."""

from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, Any

from fastapi import Depends, HTTPException, Request, Response

from tailwatch.api.middleware import is_encrypted
from tailwatch.store import credentials
from tailwatch.store.tables import Credential, Role, now
from tailwatch.store.trail import Trail

SESSION_COOKIE = "tailwatch_session"
DASHBOARD_HEADER = "X-Tailwatch-Dashboard"
"""A page from another site cannot set a header, so this shows that a cookie was not borrowed."""
READING_METHODS = ("GET", "HEAD")


@dataclass(frozen=True)
class Caller:
    credential: Credential

    @property
    def id(self) -> str:
        return self.credential.id

    @property
    def name(self) -> str:
        return (self.credential.account or self.credential).name

    @property
    def role(self) -> Role:
        return credentials.role_of(self.credential)

    @property
    def workspace_id(self) -> str:
        return self.credential.workspace_id

    @property
    def token(self) -> Credential | None:
        """Itself, if it is a token or a browser that was signed in with one."""
        own = self.credential
        return own if own.kind == "token" or own.parent_id else None

    def sign(self, trail: Trail) -> None:
        own = self.credential
        trail.via = "browser" if own.kind == "session" else "REST"
        trail.actor, trail.account_id, trail.workspace = self.name, own.account_id, own.workspace
        if self.token and own.account:
            trail.via += f", token {own.name}"
        elif self.token:
            trail.actor = f"token {own.name}"


def identify(request: Request) -> Caller:
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    with request.app.state.database() as session:
        if scheme.lower() == "bearer":
            found = credentials.find(session, token.strip(), "token")
        else:
            cookie = request.cookies.get(cookie_name(request, SESSION_COOKIE), "")
            found = credentials.find(session, cookie, "session")
    if found is None:
        raise HTTPException(
            401,
            "Sign in, or send a token that has not expired as 'Authorization: Bearer TOKEN'.",
            {"WWW-Authenticate": "Bearer"},
        )
    changes = request.method not in READING_METHODS
    if found.kind == "session" and changes and DASHBOARD_HEADER not in request.headers:
        raise HTTPException(403, f"A signed-in browser must send the header {DASHBOARD_HEADER}.")
    return Caller(found)


def address_of(request: Request) -> str:
    return request.client.host[:100] if request.client else ""


def cookie_name(request: Request, name: str) -> str:
    """Browsers let no other host, not even one in the same domain, set a cookie so prefixed."""
    return f"__Host-{name}" if is_encrypted(request.scope) else name


def set_cookie(
    request: Request,
    response: Response,
    name: str,
    value: str,
    until: datetime,
    *,
    from_other_sites: bool = False,
) -> None:
    response.set_cookie(
        cookie_name(request, name),
        value,
        max_age=int((until - now()).total_seconds()),
        httponly=True,
        samesite="lax" if from_other_sites else "strict",
        secure=is_encrypted(request.scope),
    )


def _caller(request: Request) -> Any:
    return request.state.caller


CallerDep = Annotated[Caller, Depends(_caller)]
