"""People's accounts: one role each, in one or more workspaces."""

import re
from collections.abc import Sequence
from typing import Annotated, Self

from pydantic import AfterValidator, Field, SecretStr, model_validator
from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from tailwatch.spec import Name, Spec, suggest
from tailwatch.store import credentials, passwords, throttle, trail, workspaces
from tailwatch.store.queries import ConflictError, NotFoundError
from tailwatch.store.tables import DEFAULT_WORKSPACE, Account, Credential, Role, Workspace


def _one_word(name: str) -> str:
    # With no spaces, no account can pass for "Local user" or for a token in the audit trail.
    if not re.fullmatch(r"[\w.@+'-]+", name):
        raise ValueError("use one word or an email address")
    return name.lower()


class NewAccount(Spec):
    name: Annotated[Name, AfterValidator(_one_word)]
    role: Role = "analyst"
    workspace_ids: list[Name] = Field(default=[DEFAULT_WORKSPACE], min_length=1, max_length=1000)
    password: SecretStr | None = None
    single_sign_on: bool = False
    """In place of a password. The name must then be the one that the provider gives."""

    @model_validator(mode="after")
    def _one_way_in(self) -> Self:
        if self.single_sign_on == (self.password is not None):
            raise ValueError("give either a password or single_sign_on")
        return self


class AccountChange(Spec):
    """What is left out stays as it is."""

    role: Role | None = None
    workspace_ids: list[Name] | None = Field(default=None, min_length=1, max_length=1000)
    disabled: bool | None = None
    password: SecretStr | None = None
    single_sign_on: bool = False
    """Drops the password, and the tie to whoever has signed in to it through the provider."""

    @model_validator(mode="after")
    def _one_way_in(self) -> Self:
        if self.single_sign_on and self.password is not None:
            raise ValueError("give either a password or single_sign_on")
        return self


def by_name(session: Session) -> Sequence[Account]:
    return session.scalars(select(Account).order_by(Account.name)).all()


def find(session: Session, name: str) -> Account | None:
    return session.scalar(select(Account).filter_by(name=name.lower()))


def get(session: Session, id: str) -> Account:
    found = session.get(Account, id) if id.isalnum() else None
    if found is None:
        raise NotFoundError(f'there is no account with the id "{id}"')
    return found


def named(session: Session, name: str) -> Account:
    if found := find(session, name):
        return found
    names = [each.name for each in by_name(session)]
    hint = suggest(name, names) if names else "there are none"
    raise NotFoundError(f'no account is called "{name}"; {hint}')


def add(session: Session, asked: NewAccount) -> Account:
    hashed = _hashed(asked.password, asked.name)
    workspaces.lock_administration(session)
    if find(session, asked.name):
        raise ConflictError(f'there is already an account called "{asked.name}"')
    member_of = _workspaces(session, asked.workspace_ids)
    account = Account(name=asked.name, role=asked.role, password_hash=hashed, workspaces=member_of)
    session.add(account)
    session.flush()
    detail = ", ".join(f"{label}: {value}" for label, value in _standing(account).items())
    trail.record(session, "created", [trail.thing(account, "made")], detail)
    if account.role == "admin":
        credentials.end_local_user(session)
    return account


def change(session: Session, account: Account, asked: AccountChange) -> None:
    hashed = _hashed(asked.password, account.name)
    _lock(session, account)
    before = _standing(account)
    account.role = asked.role or account.role
    if asked.disabled is not None:
        account.disabled = asked.disabled
    if asked.workspace_ids:
        account.workspaces = _workspaces(session, asked.workspace_ids)
    if reset := bool(hashed or asked.single_sign_on):
        account.password_hash, account.subject = hashed, None
        throttle.forget(session, account.name)

    # Deleted, not just refused, so that enabling the account again brings no old secret back.
    ended = delete(Credential).filter_by(account_id=account.id)
    if not (reset or account.disabled):
        ended = ended.where(Credential.workspace_id.not_in([e.id for e in account.workspaces]))
    session.execute(ended)
    if account.role == "admin" and not account.disabled:
        credentials.end_local_user(session)

    after = _standing(account)
    said = [
        f"{key}: {before[key]} → {value}" for key, value in after.items() if value != before[key]
    ]
    if said := said + ["sign-in reset"] * reset:
        trail.record(session, "changed", [trail.thing(account, "changed")], ", ".join(said))


def change_own_password(session: Session, account: Account, password: str, keep_id: str) -> None:
    """Its other sessions end. Its tokens stay."""
    account.password_hash = passwords.hash_new(password, account.name)
    others = delete(Credential).filter_by(account_id=account.id, kind="session")
    session.execute(others.where(Credential.id != keep_id))
    trail.record(session, "changed", [trail.thing(account, "changed")], "new password")


def remove(session: Session, account: Account) -> None:
    """What it made belongs to its workspaces, and stays."""
    _lock(session, account)
    trail.record(session, "deleted", [trail.thing(account, "deleted")])
    session.delete(account)


def _lock(session: Session, account: Account) -> None:
    workspaces.lock_administration(session)
    if session.get(Account, account.id, populate_existing=True) is None:
        raise NotFoundError("the account has just been deleted")


def _hashed(password: SecretStr | None, name: str) -> str | None:
    return None if password is None else passwords.hash_new(password.get_secret_value(), name)


def _workspaces(session: Session, ids: Sequence[str]) -> list[Workspace]:
    return sorted((workspaces.get(session, id) for id in set(ids)), key=lambda each: each.name)


def _standing(account: Account) -> dict[str, str]:
    return {
        "role": account.role,
        "workspaces": " + ".join(sorted(each.name for each in account.workspaces)),
        "sign-in": "single sign-on" if account.single_sign_on else "password",
        "state": "disabled" if account.disabled else "active",
    }
