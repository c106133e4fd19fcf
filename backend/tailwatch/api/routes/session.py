"""The routes that need no token: health, and signing in and out."""

from typing import Annotated, Literal

from fastapi import APIRouter, Depends, HTTPException, Request, Response

from tailwatch.api.access import SESSION_COOKIE, identify
from tailwatch.api.dependencies import SessionDep
from tailwatch.api.views import View
from tailwatch.spec import Spec
from tailwatch.store import credentials
from tailwatch.store.tables import Credential, Role
from tailwatch.version import __version__

router = APIRouter(tags=["session"])
Caller = Annotated[Credential, Depends(identify)]


class Health(View):
    status: Literal["ok"] = "ok"
    version: str = __version__


class Identity(View):
    name: str
    role: Role


class SignIn(Spec):
    token: str
    """From the link that the server prints, or an API token."""


@router.get("/health")
def get_health() -> Health:
    return Health()


@router.get("/session")
def get_session(caller: Caller) -> Identity:
    return Identity.model_validate(caller)


@router.post("/session")
def sign_in(body: SignIn, request: Request, response: Response, session: SessionDep) -> Identity:
    found = credentials.find(session, body.token.strip(), "link", "token")
    if found is None:
        raise HTTPException(401, "That link or token is not valid, or has expired.")
    secret = credentials.issue(
        session,
        kind="session",
        name=found.name,
        role=found.role,
        workspace_id=found.workspace_id,
        lifetime=credentials.SESSION_LIFETIME,
    )
    response.set_cookie(
        SESSION_COOKIE,
        secret,
        max_age=int(credentials.SESSION_LIFETIME.total_seconds()),
        httponly=True,
        samesite="strict",
        secure=request.url.scheme == "https",
    )
    return Identity.model_validate(found)


@router.delete("/session", status_code=204)
def sign_out(caller: Caller, response: Response, session: SessionDep) -> None:
    if caller.kind == "session":
        credentials.revoke(session, caller.id)
    response.delete_cookie(SESSION_COOKIE)
