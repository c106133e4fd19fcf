"""`tailwatch token`."""

from datetime import timedelta
from typing import Annotated

import typer

from tailwatch.cli import output
from tailwatch.cli.administration import NameArgument, RoleName, administering, checked
from tailwatch.cli.settings import DataDir
from tailwatch.errors import InputError
from tailwatch.spec import suggest

tokens = typer.Typer(no_args_is_help=True, help="Tokens for the REST API.")


@tokens.command("create")
def create_token(
    name: Annotated[str, typer.Argument(metavar="NAME", help="Who or what will use it.")],
    role: Annotated[RoleName, typer.Option()] = "analyst",
    days: Annotated[int | None, typer.Option(help="Until it expires; 90 by default.")] = None,
    workspace: Annotated[
        str | None, typer.Option(metavar="NAME", help="The default workspace if unset.")
    ] = None,
    user: Annotated[
        str | None, typer.Option(metavar="NAME", help="The account that owns it.")
    ] = None,
    data_dir: DataDir = None,
) -> None:
    """Print a new token. It is not stored, so it cannot be shown again."""
    from tailwatch.store import accounts, credentials, workspaces
    from tailwatch.store.tables import DEFAULT_WORKSPACE

    name = checked(name)
    if days is not None and not 1 <= days <= credentials.MOST_TOKEN_DAYS:
        raise InputError(f"--days must be from 1 to {credentials.MOST_TOKEN_DAYS}")
    with administering(data_dir, "token create") as session:
        place = workspaces.get(session, DEFAULT_WORKSPACE)
        if workspace is not None:
            place = workspaces.named(session, workspace)
        account = None if user is None else accounts.named(session, checked(user))
        if account and account.disabled:
            raise InputError(f"{account.name} is disabled")
        if account and place not in account.workspaces:
            raise InputError(f'{account.name} is not a member of "{place.name}"; give --workspace')
        secret = credentials.issue(
            session,
            kind="token",
            name=name,
            role=role,
            workspace_id=place.id,
            lifetime=timedelta(days=days) if days else None,
            account_id=account.id if account else None,
        )
    print(secret)


@tokens.command("list")
def list_tokens(data_dir: DataDir = None) -> None:
    """Show each token's role, owner, workspace and dates."""
    from tailwatch.store import credentials
    from tailwatch.store.tables import now

    with administering(data_dir, "token list") as session:
        rows = [
            (
                each.name,
                credentials.role_of(each),
                each.account.name if each.account else "",
                each.workspace.name,
                f"{each.created_at:%Y-%m-%d}",
                f"{each.expires_at:%Y-%m-%d}" + " (expired)" * (each.expires_at < now()),
                each.id,
            )
            for each in credentials.tokens(session)
        ]
    headers = ["Name", "Role", "User", "Workspace", "Created", "Expires", "Id"]
    output.print_table(headers, rows, text_columns=len(headers))


@tokens.command("revoke")
def revoke_token(name: NameArgument, data_dir: DataDir = None) -> None:
    """End the tokens with that name or id, and sign out the browsers that used one."""
    from tailwatch.store import credentials

    name = checked(name)
    with administering(data_dir, "token revoke") as session:
        known = credentials.tokens(session)
        found = [each for each in known if name in (each.name, each.id)]
        if not found:
            hint = suggest(name, [each.name for each in known]) if known else "there are none"
            raise InputError(f'no token is called "{name}"; {hint}')
        if len({(each.account_id, each.workspace_id) for each in found}) > 1:
            raise InputError(
                f'several users or workspaces have a token called "{name}"; '
                "give its id from `tailwatch token list`"
            )
        for each in found:
            credentials.revoke(session, each)
