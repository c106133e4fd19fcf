"""The way to the OpenID provider and back. Both are for browsers, and answer with redirects."""

import logging
import secrets
from collections.abc import Callable
from datetime import timedelta
from typing import Any, Literal, TypeVar

from fastapi import APIRouter, HTTPException, Request
from fastapi.responses import RedirectResponse
from sqlalchemy import select
from sqlalchemy.orm import Session

from tailwatch.api import oidc, signing_in
from tailwatch.api.auditing import AuditedRoute
from tailwatch.api.callers import cookie_name, set_cookie
from tailwatch.store import accounts, workspaces
from tailwatch.store.tables import Account, now

router = APIRouter(prefix="/session/oidc", tags=["session"], route_class=AuditedRoute)
FLOW_COOKIE, FLOW_LIFETIME = "tailwatch_sign_on", timedelta(minutes=10)
REDIRECT: dict[str, Any] = {"response_class": RedirectResponse, "status_code": 303}
AnswerT = TypeVar("AnswerT")
log = logging.getLogger(__name__)


@router.get("", **REDIRECT)
def begin_single_sign_on(request: Request) -> RedirectResponse:
    secret = secrets.token_urlsafe(32)
    page = _ask(request, lambda provider: provider.sign_in_page(secret))
    if page is None:
        return _failed("provider")
    response = RedirectResponse(page, 303)
    set_cookie(request, response, FLOW_COOKIE, secret, now() + FLOW_LIFETIME, from_other_sites=True)
    return response


@router.get("/callback", **REDIRECT)
def finish_single_sign_on(request: Request, state: str = "", code: str = "") -> RedirectResponse:
    if not code:
        return _failed("denied")
    secret = request.cookies.get(cookie_name(request, FLOW_COOKIE), "")
    expected = oidc.derived(secret, "state").encode()
    if not secret or not secrets.compare_digest(state.encode(errors="replace"), expected):
        return _failed("expired")
    claims = _ask(request, lambda provider: provider.claims(secret, code))
    if claims is None:
        return _failed("provider")
    # Not a dependency, which would keep a turn at the database while the provider is slow.
    with request.app.state.database.begin() as session:
        account = _account_for(request, session, claims)
        response = RedirectResponse("/sign-in?signed-in", 303) if account else _failed("account")
        if account:
            signing_in.with_account(request, response, session, account, "single sign-on")
    set_cookie(request, response, FLOW_COOKIE, "", now())
    return response


def _ask(request: Request, question: Callable[[oidc.Provider], AnswerT]) -> AnswerT | None:
    settings = request.app.state.settings
    if settings.oidc_issuer is None:
        raise HTTPException(404, "Single sign-on is not set up on this server.")
    try:
        return question(oidc.Provider(settings))
    except oidc.ProviderError as error:
        cause = str(error)
    except Exception as error:
        # Another machine's answer can be wrong in any way, and the message may quote a secret.
        labels = (getattr(error, each, None) for each in ("error", "claim"))
        cause = " ".join([type(error).__name__, *(f"{each!r:.40}" for each in labels if each)])
    log.warning("Single sign-on with %s failed: %s", settings.oidc_issuer, cause)
    return None


def _account_for(request: Request, session: Session, claims: dict[str, Any]) -> Account | None:
    """The name counts only the first time. A provider may give it to somebody else later."""
    claim, subject = request.app.state.settings.oidc_name_claim, f"{claims['iss']} {claims['sub']}"
    workspaces.lock_administration(session)
    account, why = session.scalar(select(Account).filter_by(subject=subject)), None
    if account is None:
        name = str(claims.get(claim, ""))[:200]
        account = accounts.find(session, name) if name.isprintable() else None
        if account is None:
            why = f'no account has the {claim} "{name}"'
        elif claim == "email" and claims.get("email_verified") not in (True, "true"):
            why = "the provider has not verified the address"
        elif not account.single_sign_on:
            why = "the account has a password"
        elif account.subject is not None:
            why = "the account is tied to somebody else at the provider"
    if account and account.disabled:
        why = "the account is disabled"
    if why or account is None:
        signing_in.record_failure(request, session, account, f"single sign-on: {why}")
        return None
    account.subject = subject
    return account


def _failed(why: Literal["provider", "expired", "denied", "account"]) -> RedirectResponse:
    return RedirectResponse(f"/sign-in?failed={why}", 303)
