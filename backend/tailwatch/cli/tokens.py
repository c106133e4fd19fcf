"""`tailwatch token`."""

from typing import Annotated, Literal

import typer

from tailwatch.cli import output
from tailwatch.cli.service import DataDir, _settings
from tailwatch.errors import InputError
from tailwatch.spec import Name, Spec, parse, suggest

tokens = typer.Typer(no_args_is_help=True, help="Tokens for the REST API.")


class _TokenName(Spec):
    name: Name


@tokens.command("create")
def create_token(
    name: Annotated[str, typer.Argument(metavar="NAME", help="Who or what will use it.")],
    role: Annotated[Literal["viewer", "analyst", "admin"], typer.Option()] = "analyst",
    data_dir: DataDir = None,
) -> None:
    """Print a new token. It is not stored, so it cannot be shown again."""
    from tailwatch.store import credentials
    from tailwatch.store.database import open_database

    name = parse(_TokenName, {"name": name}).name
    with open_database(_settings(data_dir=data_dir)).begin() as session:
        secret = credentials.issue(session, kind="token", name=name, role=role)
    print(secret)


@tokens.command("list")
def list_tokens(data_dir: DataDir = None) -> None:
    """Show each token's name, role and date."""
    from tailwatch.store import credentials
    from tailwatch.store.database import open_database

    with open_database(_settings(data_dir=data_dir))() as session:
        found = credentials.tokens(session)
    rows = [(each.name, each.role, f"{each.created_at:%Y-%m-%d}") for each in found]
    output.print_table(["Name", "Role", "Created"], rows, text_columns=3)


@tokens.command("revoke")
def revoke_token(
    name: Annotated[str, typer.Argument(metavar="NAME")], data_dir: DataDir = None
) -> None:
    """End every token of that name, and sign out the browsers that used one."""
    from tailwatch.store import credentials
    from tailwatch.store.database import open_database

    name = parse(_TokenName, {"name": name}).name
    with open_database(_settings(data_dir=data_dir)).begin() as session:
        if not credentials.revoke_named(session, name):
            names = [each.name for each in credentials.tokens(session)]
            hint = suggest(name, names) if names else "there are none"
            raise InputError(f'no token is called "{name}"; {hint}')
