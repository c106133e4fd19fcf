"""API tokens, sign-in links and browser sessions. Only a hash of each secret is kept."""

import hashlib
import secrets
from collections.abc import Sequence
from datetime import timedelta

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from tailwatch.store.tables import DEFAULT_WORKSPACE, Credential, CredentialKind, Role, now

LINK_LIFETIME = timedelta(hours=24)
SESSION_LIFETIME = timedelta(days=14)
LOCAL_USER = "Local user"


def issue(
    session: Session,
    *,
    kind: CredentialKind,
    name: str,
    role: Role,
    workspace_id: str = DEFAULT_WORKSPACE,
    lifetime: timedelta | None = None,
) -> str:
    secret = f"tw_{secrets.token_urlsafe(32)}"
    session.add(
        Credential(
            workspace_id=workspace_id,
            kind=kind,
            name=name,
            role=role,
            secret_sha256=_hash(secret),
            expires_at=now() + lifetime if lifetime else None,
        )
    )
    return secret


def issue_link(session: Session) -> str:
    """A secret that signs the local user in. It ends the links issued before it."""
    session.execute(delete(Credential).filter_by(kind="link"))
    return issue(session, kind="link", name=LOCAL_USER, role="admin", lifetime=LINK_LIFETIME)


def find(session: Session, secret: str, *kinds: CredentialKind) -> Credential | None:
    found = session.scalar(select(Credential).filter_by(secret_sha256=_hash(secret)))
    if found is None or found.kind not in kinds or (found.expires_at and found.expires_at < now()):
        return None
    return found


def revoke(session: Session, credential_id: str) -> None:
    session.execute(delete(Credential).filter_by(id=credential_id))


def tokens(session: Session) -> Sequence[Credential]:
    query = select(Credential).filter_by(kind="token").order_by(Credential.created_at)
    return session.scalars(query).all()


def revoke_named(session: Session, name: str) -> int:
    """A session has the name of the token or link that began it, so it ends too."""
    return session.connection().execute(delete(Credential).filter_by(name=name)).rowcount


def _hash(secret: str) -> str:
    # A fast hash is enough: the secrets are 256 random bits, not passwords.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
