"""API tokens, sign-in links and browser sessions. Only a hash of each secret is kept."""

import hashlib
import secrets
from collections.abc import Sequence
from datetime import timedelta
from typing import get_args

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from tailwatch.store import trail
from tailwatch.store.tables import DEFAULT_WORKSPACE, Account, Credential, CredentialKind, Role, now

LIFETIMES: dict[CredentialKind, timedelta] = {
    "token": timedelta(days=90),
    "link": timedelta(hours=24),
    "session": timedelta(days=14),
}
ACCOUNT_SESSION = timedelta(hours=12)
"""Short, so that the provider of single sign-on is asked again each working day."""
MOST_TOKEN_DAYS = 730
LOCAL_USER = "Local user"


def issue(
    session: Session,
    *,
    kind: CredentialKind,
    name: str,
    role: Role,
    workspace_id: str = DEFAULT_WORKSPACE,
    lifetime: timedelta | None = None,
    account_id: str | None = None,
    parent: Credential | None = None,
) -> str:
    secret, expires_at = f"tw_{secrets.token_urlsafe(32)}", now() + (lifetime or LIFETIMES[kind])
    issued = Credential(
        workspace_id=workspace_id,
        kind=kind,
        name=name,
        role=role,
        secret_sha256=_hash(secret),
        expires_at=min(expires_at, parent.expires_at) if parent else expires_at,
        account_id=account_id,
        parent_id=parent.id if parent else None,
    )
    session.add(issued)
    session.flush()
    if kind == "token":
        owner = f", for {issued.account.name}" if issued.account else ""
        detail = f"{role}{owner}, until {issued.expires_at:%Y-%m-%d}"
        trail.record(session, "created", [trail.thing(issued, "made")], detail, issued.workspace)
    else:
        ended = (
            Credential.kind != "token",
            Credential.expires_at < now(),
            Credential.id != issued.id,
        )
        session.execute(delete(Credential).where(*ended))
    return secret


def issue_link(session: Session) -> str | None:
    """A secret that signs the local user in. It ends the links issued before it.

    Once somebody's account is an admin there is none: it would let whoever reads the server's
    output act under nobody's name.
    """
    session.execute(delete(Credential).filter_by(kind="link"))
    if has_admin(session):
        return None
    return issue(session, kind="link", name=LOCAL_USER, role="admin")


def has_admin(session: Session) -> bool:
    admins = select(Account.id).filter_by(role="admin", disabled=False)
    return session.scalar(admins.limit(1)) is not None


def end_local_user(session: Session) -> None:
    """The link, and the sessions begun with it."""
    local = delete(Credential).filter_by(account_id=None, parent_id=None)
    session.execute(local.where(Credential.kind != "token"))


def find(session: Session, secret: str, *kinds: CredentialKind) -> Credential | None:
    """Its account is read afresh each time, so a change to that counts from the next request."""
    found = session.scalar(select(Credential).filter_by(secret_sha256=_hash(secret)))
    if found is None or found.kind not in kinds or found.expires_at < now():
        return None
    account = found.account
    if account and (account.disabled or found.workspace not in account.workspaces):
        return None
    return found


def role_of(credential: Credential) -> Role:
    return lower(credential.role, credential.account.role if credential.account else "admin")


def lower(first: Role, second: Role) -> Role:
    return min(first, second, key=get_args(Role).index)


def revoke(session: Session, credential: Credential) -> None:
    """What was obtained with it ends too."""
    if credential.kind == "token":
        detail = f"of {credential.account.name}" if credential.account else ""
        things = [trail.thing(credential, "deleted")]
        trail.record(session, "revoked", things, detail, credential.workspace)
    session.execute(delete(Credential).filter_by(id=credential.id))


def tokens(session: Session, **columns: str | None) -> Sequence[Credential]:
    """Expired ones too, so that their owners can see why they stopped working."""
    query = select(Credential).filter_by(kind="token", **columns)
    return session.scalars(query.order_by(Credential.created_at)).all()


def _hash(secret: str) -> str:
    # A fast hash is enough: the secrets are 256 random bits, not passwords.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
