"""Accounts, workspaces and everybody's tokens. Whatever is under /admin is for admins alone."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import Annotated

from fastapi import Query
from sqlalchemy.orm import Session

from tailwatch.api.dependencies import Page, SessionDep, guarded_router
from tailwatch.api.listing import NamedListing
from tailwatch.api.routes.session import WorkspaceView
from tailwatch.api.routes.tokens import TokenView, revoke_among, token_page
from tailwatch.api.views import View
from tailwatch.spec import Name, Spec
from tailwatch.store import accounts, credentials, queries, workspaces
from tailwatch.store.accounts import AccountChange, NewAccount
from tailwatch.store.tables import Account, Role

router = guarded_router("/admin", "access")


class AccountView(View):
    id: str
    name: str
    role: Role
    disabled: bool
    single_sign_on: bool
    workspaces: list[WorkspaceView]
    created_at: datetime
    signed_in_at: datetime | None


class WorkspaceName(Spec):
    name: Name


@router.get("/accounts")
def list_accounts(
    session: SessionDep, listing: Annotated[NamedListing, Query()]
) -> Page[AccountView]:
    """By name."""
    found, total = listing.among(accounts.by_name(session))
    return Page(items=[AccountView.model_validate(each) for each in found], total=total)


@router.post("/accounts", status_code=201)
def create_account(body: NewAccount, session: SessionDep) -> AccountView:
    """The first admin ends the printed sign-in link, and the sessions begun with it."""
    return AccountView.model_validate(accounts.add(session, body))


@router.patch("/accounts/{id}")
def change_account(id: str, body: AccountChange, session: SessionDep) -> AccountView:
    """It counts from the next request. Disabling the account, or resetting how it signs in, ends
    its sessions and tokens."""
    account = accounts.get(session, id)
    with _leaving_an_admin(session, account):
        accounts.change(session, account, body)
    return AccountView.model_validate(account)


@router.delete("/accounts/{id}", status_code=204)
def delete_account(id: str, session: SessionDep) -> None:
    """What it made stays, and so does its name in the audit trail."""
    account = accounts.get(session, id)
    with _leaving_an_admin(session, account):
        accounts.remove(session, account)


@router.get("/workspaces")
def list_workspaces(
    session: SessionDep, listing: Annotated[NamedListing, Query()]
) -> Page[WorkspaceView]:
    """By name."""
    found, total = listing.among(workspaces.by_name(session))
    return Page(items=[WorkspaceView.model_validate(each) for each in found], total=total)


@router.post("/workspaces", status_code=201)
def create_workspace(body: WorkspaceName, session: SessionDep) -> WorkspaceView:
    return WorkspaceView.model_validate(workspaces.add(session, body.name))


@router.patch("/workspaces/{id}")
def rename_workspace(id: str, body: WorkspaceName, session: SessionDep) -> WorkspaceView:
    workspaces.rename(session, workspace := workspaces.get(session, id), body.name)
    return WorkspaceView.model_validate(workspace)


@router.delete("/workspaces/{id}", status_code=204)
def delete_workspace(id: str, session: SessionDep) -> None:
    """Refused with 409 while it has members or data."""
    workspaces.remove(session, workspaces.get(session, id))


@router.get("/tokens")
def list_all_tokens(
    session: SessionDep, listing: Annotated[NamedListing, Query()]
) -> Page[TokenView]:
    """Oldest first."""
    return token_page(credentials.tokens(session), listing)


@router.delete("/tokens/{id}", status_code=204)
def revoke_any_token(id: str, session: SessionDep) -> None:
    revoke_among(session, credentials.tokens(session), id)


@contextmanager
def _leaving_an_admin(session: Session, account: Account) -> Iterator[None]:
    name, was_one = account.name, account.role == "admin" and not account.disabled
    yield
    if was_one and not credentials.has_admin(session):
        raise queries.ConflictError(f"{name} is the last admin; make somebody else one first")
