"""Who may do what, and who did."""

from datetime import datetime

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from tailwatch.store.tables.base import (
    Base,
    CredentialKind,
    Document,
    Owned,
    Role,
    Workspace,
    new_id,
    now,
)


class Account(Base):
    __tablename__ = "accounts"

    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    name: Mapped[str] = mapped_column(unique=True)
    """In lower case."""
    role: Mapped[Role]
    disabled: Mapped[bool] = mapped_column(default=False)
    password_hash: Mapped[str | None]
    """Empty for an account that uses single sign-on."""
    subject: Mapped[str | None] = mapped_column(unique=True)
    """The provider, and its lasting id for this person. It is set at the first single sign-on."""
    created_at: Mapped[datetime] = mapped_column(default=now)
    signed_in_at: Mapped[datetime | None]
    workspaces: Mapped[list[Workspace]] = relationship(
        secondary="memberships", order_by=Workspace.name, lazy="selectin"
    )

    @property
    def single_sign_on(self) -> bool:
        return self.password_hash is None


class Membership(Base):
    __tablename__ = "memberships"

    account_id: Mapped[str] = mapped_column(ForeignKey("accounts.id"), primary_key=True)
    workspace_id: Mapped[str] = mapped_column(ForeignKey("workspaces.id"), primary_key=True)


class Credential(Owned):
    __tablename__ = "credentials"
    noun = "token"

    kind: Mapped[CredentialKind]
    name: Mapped[str]
    role: Mapped[Role]
    """At most. Its account's role, if that is lower, is what counts."""
    secret_sha256: Mapped[str] = mapped_column(unique=True)
    expires_at: Mapped[datetime]
    account_id: Mapped[str | None] = mapped_column(
        ForeignKey("accounts.id", ondelete="CASCADE"), index=True
    )
    parent_id: Mapped[str | None] = mapped_column(
        ForeignKey("credentials.id", ondelete="CASCADE"), index=True
    )
    """The token that it was obtained with, and ends with."""
    account: Mapped[Account | None] = relationship(lazy="joined")
    workspace: Mapped[Workspace] = relationship(lazy="joined")


class SignInCount(Base):
    """Recent tries at a password, from one address or for one name."""

    __tablename__ = "sign_in_counts"

    key: Mapped[str] = mapped_column(primary_key=True)
    tries: Mapped[int]
    until: Mapped[datetime] = mapped_column(index=True)


class AuditEvent(Base):
    """Triggers refuse to change or remove a row. It holds copies, so it outlives what it names."""

    __tablename__ = "audit_events"

    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    created_at: Mapped[datetime] = mapped_column(default=now, index=True)
    actor: Mapped[str]
    account_id: Mapped[str | None]
    via: Mapped[str]
    address: Mapped[str | None]
    workspace_id: Mapped[str | None]
    workspace: Mapped[str | None]
    action: Mapped[str]
    things: Mapped[list[Document]]
    detail: Mapped[str]
    request: Mapped[str]
    search_text: Mapped[str]
