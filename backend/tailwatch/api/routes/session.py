"""Health, signing in and out, and what a caller may change about themselves."""

from typing import Literal, Self

from fastapi import APIRouter, HTTPException, Request, Response
from pydantic import SecretStr, model_validator
from sqlalchemy import select
from sqlalchemy.orm import Session

from tailwatch.api import signing_in
from tailwatch.api.access import OWN_AFFAIRS
from tailwatch.api.auditing import AuditedRoute
from tailwatch.api.callers import SESSION_COOKIE, Caller, CallerDep, set_cookie
from tailwatch.api.dependencies import SessionDep, guarded_router
from tailwatch.api.views import View
from tailwatch.errors import InputError
from tailwatch.spec import Name, Spec
from tailwatch.store import accounts, credentials, queries, trail, workspaces
from tailwatch.store.tables import Account, Credential, Role, Workspace, now
from tailwatch.version import __version__

open_router = APIRouter(tags=["session"], route_class=AuditedRoute)
router = guarded_router("/session", "session")


class Health(View):
    status: Literal["ok"] = "ok"
    version: str = __version__


class WorkspaceView(View):
    id: str
    name: str


class Identity(View):
    name: str
    role: Role
    signed_in_with: Literal["password", "single-sign-on", "token", "link"]
    account_id: str | None
    workspace: WorkspaceView
    workspaces: list[WorkspaceView]
    """Those that this session can move to."""


class SignInMethods(View):
    password: bool
    single_sign_on: bool


class SignIn(Spec):
    name: Name | None = None
    password: SecretStr | None = None
    token: SecretStr | None = None
    """In place of both: from the link that the server prints, or an API token."""

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        given = {key for key, value in self if value is not None}
        if given not in ({"name", "password"}, {"token"}):
            raise ValueError("give either name and password, or token")
        return self


class WorkspaceChoice(Spec):
    workspace_id: Name


class PasswordChange(Spec):
    current: SecretStr
    new: SecretStr


@open_router.get("/health")
def get_health() -> Health:
    return Health()


@open_router.get("/session/methods")
def get_sign_in_methods(request: Request, session: SessionDep) -> SignInMethods:
    """What the sign-in page should offer."""
    with_password = select(Account.id).where(Account.password_hash.is_not(None)).limit(1)
    return SignInMethods(
        password=session.scalar(with_password) is not None,
        single_sign_on=request.app.state.settings.oidc_issuer is not None,
    )


@open_router.post("/session")
def sign_in(body: SignIn, request: Request, response: Response, session: SessionDep) -> Identity:
    """Sets a browser's cookie. After too many wrong passwords the answer is 429."""
    if body.token is not None:
        caller = signing_in.with_token(request, response, session, body.token.get_secret_value())
        return _identity(session, caller)
    assert body.name is not None
    assert body.password is not None
    account = signing_in.check_password(request, body.name, body.password.get_secret_value())
    if account is None:
        signing_in.refuse("The name or the password is wrong, or the account is disabled.")
    caller = signing_in.with_account(request, response, session, account, "password")
    return _identity(session, caller)


@router.get("")
def get_session(caller: CallerDep, session: SessionDep) -> Identity:
    return _identity(session, caller)


@router.delete("", status_code=204, openapi_extra=OWN_AFFAIRS)
def sign_out(caller: CallerDep, request: Request, response: Response, session: SessionDep) -> None:
    if caller.credential.kind == "session":
        credentials.revoke(session, caller.credential)
    trail.record(session, "signed out")
    set_cookie(request, response, SESSION_COOKIE, "", now())


@router.put("/workspace", openapi_extra=OWN_AFFAIRS)
def choose_workspace(body: WorkspaceChoice, caller: CallerDep, session: SessionDep) -> Identity:
    """Moves a browser's session. A token stays in the workspace that it was made for."""
    chosen = workspace_within_reach(session, caller, body.workspace_id)
    own = session.get(Credential, caller.id) or signing_in.refuse("The session has just ended.")
    own.workspace = chosen
    trail.record(session, "signed in", detail="moved to this workspace", workspace=chosen)
    return _identity(session, Caller(own))


@router.put("/password", status_code=204, openapi_extra=OWN_AFFAIRS)
def change_password(
    body: PasswordChange, caller: CallerDep, request: Request, session: SessionDep
) -> None:
    """The account's other sessions end."""
    own = caller.credential.account
    if own is None or own.single_sign_on or caller.token:
        raise HTTPException(403, "Sign in with a password to change it.")
    if not signing_in.check_password(request, own.name, body.current.get_secret_value()):
        raise InputError("the current password is wrong")
    account = accounts.get(session, own.id)
    accounts.change_own_password(session, account, body.new.get_secret_value(), caller.id)


def workspace_within_reach(session: Session, caller: Caller, id: str) -> Workspace:
    if id not in [each.id for each in _within_reach(session, caller)]:
        raise queries.NotFoundError(f'you have no workspace with the id "{id}"')
    return workspaces.get(session, id)


def _within_reach(session: Session, caller: Caller) -> list[Workspace]:
    own = caller.credential
    if caller.token:
        return [own.workspace]
    return own.account.workspaces if own.account else list(workspaces.by_name(session))


def _identity(session: Session, caller: Caller) -> Identity:
    account, way = caller.credential.account, "token" if caller.token else "link"
    if account and not caller.token:
        way = "single-sign-on" if account.single_sign_on else "password"
    return Identity(
        name=caller.name,
        role=caller.role,
        signed_in_with=way,
        account_id=caller.credential.account_id,
        workspace=WorkspaceView.model_validate(caller.credential.workspace),
        workspaces=[WorkspaceView.model_validate(e) for e in _within_reach(session, caller)],
    )
