"""What the commands on accounts, tokens, workspaces and the audit trail share."""

import getpass
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from tailwatch.cli import output
from tailwatch.cli.settings import load_settings
from tailwatch.errors import InputError
from tailwatch.spec import Name, Spec, parse

if TYPE_CHECKING:
    from sqlalchemy import Engine
    from sqlalchemy.orm import Session

    from tailwatch.store.trail import Action, Trail

RoleName = Literal["viewer", "analyst", "admin"]
NameArgument = Annotated[str, typer.Argument(metavar="NAME")]


class _Named(Spec):
    name: Name


def checked(name: str) -> str:
    return parse(_Named, {"name": name}).name


@contextmanager
def administering(data_dir: Path | None, command: str) -> Iterator["Session"]:
    """One transaction, which the audit trail puts down to whoever is at this terminal."""
    from tailwatch.store import trail
    from tailwatch.store.database import open_database
    from tailwatch.store.queries import ConflictError, NotFoundError

    database = open_database(load_settings(data_dir=data_dir))
    try:
        with trail.kept(_trail(command)), database.begin() as session:
            yield session
    except (ConflictError, NotFoundError) as error:
        raise InputError(str(error)) from None


def note_in_trail(engine: "Engine", command: str, action: "Action", detail: str) -> None:
    """For a backup, which must not migrate the database and may have no right to write to it."""
    from sqlalchemy.exc import DBAPIError
    from sqlalchemy.orm import Session

    from tailwatch.store import trail

    try:
        with trail.kept(_trail(command)), Session(engine) as session, session.begin():
            trail.record(session, action, detail=detail)
    except DBAPIError as error:
        output.tell("Warning", [f"the audit trail could not be written to: {error.orig}"])


def _trail(command: str) -> "Trail":
    from tailwatch.store.trail import Trail

    return Trail(actor=_operator(), via="command line", request=f"tailwatch {command}")


def _operator() -> str:
    try:
        return f"system user {getpass.getuser()}"
    except (KeyError, OSError):  # A container's user may have no name.
        return "system user"
