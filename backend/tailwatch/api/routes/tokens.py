"""The caller's own API tokens."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Annotated

from fastapi import HTTPException, Query
from pydantic import Field
from sqlalchemy.orm import Session

from tailwatch.api.access import OWN_AFFAIRS
from tailwatch.api.callers import Caller, CallerDep
from tailwatch.api.dependencies import Page, SessionDep, guarded_router
from tailwatch.api.listing import NamedListing
from tailwatch.api.routes.session import WorkspaceView, workspace_within_reach
from tailwatch.api.views import View
from tailwatch.spec import Name, Spec
from tailwatch.store import credentials, queries
from tailwatch.store.tables import Credential, Role, now

router = guarded_router("/tokens", "access")


class TokenRequest(Spec):
    name: Name
    role: Role | None = None
    """No higher than the caller's. Left out, analyst, or viewer for a viewer."""
    days: int = Field(
        default=credentials.LIFETIMES["token"].days, ge=1, le=credentials.MOST_TOKEN_DAYS
    )
    workspace_id: Name | None = None
    """Left out, the caller's."""


class TokenView(View):
    id: str
    name: str
    role: Role
    """What it may do now."""
    account: str | None
    workspace: WorkspaceView
    created_at: datetime
    expires_at: datetime
    expired: bool


class IssuedToken(TokenView):
    token: str
    """It is not stored, so it cannot be shown again."""


def token_view(stored: Credential) -> TokenView:
    return TokenView(
        id=stored.id,
        name=stored.name,
        role=credentials.role_of(stored),
        account=stored.account.name if stored.account else None,
        workspace=WorkspaceView.model_validate(stored.workspace),
        created_at=stored.created_at,
        expires_at=stored.expires_at,
        expired=stored.expires_at < now(),
    )


def token_page(tokens: Sequence[Credential], listing: NamedListing) -> Page[TokenView]:
    found, total = listing.among(tokens)
    return Page(items=[token_view(each) for each in found], total=total)


def revoke_among(session: Session, tokens: Sequence[Credential], id: str) -> None:
    found = next((each for each in tokens if each.id == id), None)
    if found is None:
        raise queries.NotFoundError(f'there is no token with the id "{id}"')
    credentials.revoke(session, found)


@router.get("")
def list_own_tokens(
    caller: CallerDep, session: SessionDep, listing: Annotated[NamedListing, Query()]
) -> Page[TokenView]:
    """Asked with a token: only itself, and those made with it."""
    return token_page(_own(session, caller), listing)


@router.post("", status_code=201, openapi_extra=OWN_AFFAIRS)
def create_token(body: TokenRequest, caller: CallerDep, session: SessionDep) -> IssuedToken:
    """It belongs to the caller's account. One that is made with a token ends when that does."""
    account_id, role = caller.credential.account_id, body.role
    if account_id is None and caller.role != "admin":
        raise HTTPException(403, "Only an account or an admin may make tokens.")
    if role and credentials.lower(role, caller.role) != role:
        raise HTTPException(403, f"Your role is {caller.role}, and a token's cannot be higher.")
    workspace = workspace_within_reach(session, caller, body.workspace_id or caller.workspace_id)
    secret = credentials.issue(
        session,
        kind="token",
        name=body.name,
        role=role or credentials.lower("analyst", caller.role),
        workspace_id=workspace.id,
        lifetime=timedelta(days=body.days),
        account_id=account_id,
        parent=_token_behind(session, caller),
    )
    issued = credentials.find(session, secret, "token")
    if issued is None:
        raise queries.ConflictError("your access has just ended")
    return IssuedToken(**dict(token_view(issued)), token=secret)


@router.delete("/{id}", status_code=204, openapi_extra=OWN_AFFAIRS)
def revoke_own_token(id: str, caller: CallerDep, session: SessionDep) -> None:
    revoke_among(session, _own(session, caller), id)


def _token_behind(session: Session, caller: Caller) -> Credential | None:
    own = caller.token
    if own is None:
        return None
    found = session.get(Credential, own.id if own.kind == "token" else own.parent_id)
    if found is None:
        raise queries.ConflictError("your token has just been revoked")
    return found


def _own(session: Session, caller: Caller) -> Sequence[Credential]:
    if token := _token_behind(session, caller):
        return [token, *credentials.tokens(session, parent_id=token.id)]
    return credentials.tokens(session, account_id=caller.credential.account_id)
