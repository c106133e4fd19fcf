"""From a proof of who somebody is to a browser session."""

from typing import NoReturn

from fastapi import HTTPException, Request, Response
from sqlalchemy import delete
from sqlalchemy.orm import Session

from tailwatch.api.callers import SESSION_COOKIE, Caller, address_of, cookie_name, set_cookie
from tailwatch.store import accounts, credentials, passwords, throttle, trail
from tailwatch.store.tables import Account, Credential, now


def check_password(request: Request, name: str, password: str) -> Account | None:
    database, name, address = request.app.state.database, name.lower(), address_of(request)
    try:
        throttle.count_try(database, name, address)
    except throttle.ThrottledError as error:
        raise HTTPException(429, str(error), {"Retry-After": str(error.seconds)}) from None
    with database() as session:
        account = accounts.find(session, name)
    right = passwords.matches(password, account.password_hash if account else None)
    with database.begin() as session:
        if account and right and not account.disabled:
            throttle.give_back(session, name, address)
            return account
        # An unknown name is not kept: it may be a password, typed in the wrong field.
        cause = "the account is disabled" if right else "wrong password"
        record_failure(request, session, account, cause if account else "no such account")
    return None


def record_failure(request: Request, session: Session, account: Account | None, why: str) -> None:
    own = request.state.trail
    own.actor, own.via = own.actor or "not signed in", own.via or "browser"
    trail.record(session, "sign-in failed", [trail.thing(account, "used")] if account else [], why)


def with_account(
    request: Request, response: Response, session: Session, proven: Account, how: str
) -> Caller:
    # Locked and read again, or a reset during the slow check would leave this session standing.
    same = session.query(Account).filter_by(
        id=proven.id, password_hash=proven.password_hash, subject=proven.subject, disabled=False
    )
    if not same.update({"signed_in_at": now()}):
        refuse("The account has just been changed. Try again.")
    secret = credentials.issue(
        session,
        kind="session",
        name=proven.name,
        role="admin",  # No ceiling of its own: it follows its account's role, up or down.
        workspace_id=same.one().workspaces[0].id,
        lifetime=credentials.ACCOUNT_SESSION,
        account_id=proven.id,
    )
    return _begin(request, response, session, secret, how)


def with_token(request: Request, response: Response, session: Session, token: str) -> Caller:
    found = credentials.find(session, token.strip(), "link", "token")
    if found is None:
        refuse("That link or token is not valid, or has expired.")
    secret = credentials.issue(
        session,
        kind="session",
        name=found.name,
        role=found.role,
        workspace_id=found.workspace_id,
        account_id=found.account_id,
        parent=found if found.kind == "token" else None,
    )
    return _begin(request, response, session, secret, found.kind)


def refuse(why: str) -> NoReturn:
    raise HTTPException(401, why, {"WWW-Authenticate": "Bearer"})


def _begin(request: Request, response: Response, session: Session, secret: str, how: str) -> Caller:
    replaced = request.cookies.get(cookie_name(request, SESSION_COOKIE), "")
    if old := credentials.find(session, replaced, "session"):
        session.execute(delete(Credential).filter_by(id=old.id))
    begun = credentials.find(session, secret, "session")
    if begun is None:
        refuse("That sign-in has just ended. Try again.")
    caller = Caller(begun)
    caller.sign(request.state.trail)
    trail.record(session, "signed in", detail=how)
    set_cookie(request, response, SESSION_COOKIE, secret, begun.expires_at)
    return caller
