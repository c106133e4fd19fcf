"""`tailwatch user` and `tailwatch workspace`."""

import sys
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tailwatch.cli import output
from tailwatch.cli.administration import NameArgument, RoleName, administering, checked
from tailwatch.cli.settings import DataDir
from tailwatch.errors import InputError
from tailwatch.spec import parse

if TYPE_CHECKING:
    from sqlalchemy.orm import Session

users = typer.Typer(no_args_is_help=True, help="Accounts for the dashboard.")
spaces = typer.Typer(no_args_is_help=True, help="Workspaces, which keep teams' data apart.")
Workspaces = Annotated[
    list[str] | None,
    typer.Option("--workspace", metavar="NAME", help="Once for each that it is to be a member of."),
]
SingleSignOn = Annotated[bool, typer.Option("--sso", help="Single sign-on, and no password.")]


@users.command("create")
def create_user(
    name: NameArgument,
    role: Annotated[RoleName, typer.Option()] = "analyst",
    workspace: Workspaces = None,
    sso: SingleSignOn = False,
    data_dir: DataDir = None,
) -> None:
    """Add an account. The password is asked for, or read from standard input."""
    from tailwatch.store import accounts

    asked = {"name": name, "role": role, "single_sign_on": sso}
    password = None if sso else _read_password()
    with administering(data_dir, "user create") as session:
        asked |= _membership(session, workspace)
        accounts.add(session, parse(accounts.NewAccount, {**asked, "password": password}))


@users.command("change")
def change_user(
    name: NameArgument,
    role: Annotated[RoleName | None, typer.Option()] = None,
    workspace: Workspaces = None,
    disabled: Annotated[bool | None, typer.Option("--disable/--enable")] = None,
    password: Annotated[bool, typer.Option("--password", help="Ask for a new one.")] = False,
    sso: SingleSignOn = False,
    data_dir: DataDir = None,
) -> None:
    """Change an account. --disable, --password and --sso end its sessions and tokens."""
    from tailwatch.store import accounts

    if not (role or workspace or password or sso) and disabled is None:
        raise InputError("say what to change; --help lists the options")
    asked: dict[str, Any] = {"role": role, "disabled": disabled, "single_sign_on": sso}
    asked["password"] = _read_password() if password else None
    with administering(data_dir, "user change") as session:
        account = accounts.named(session, checked(name))
        asked |= _membership(session, workspace)
        accounts.change(session, account, parse(accounts.AccountChange, asked))


@users.command("delete")
def delete_user(name: NameArgument, data_dir: DataDir = None) -> None:
    """Remove an account. What it made stays, and so does its name in the audit trail."""
    from tailwatch.store import accounts

    with administering(data_dir, "user delete") as session:
        accounts.remove(session, accounts.named(session, checked(name)))


@users.command("list")
def list_users(data_dir: DataDir = None) -> None:
    """Show each account's role and workspaces."""
    from tailwatch.store import accounts

    with administering(data_dir, "user list") as session:
        rows = [
            (
                each.name,
                each.role + " (disabled)" * each.disabled,
                ", ".join(workspace.name for workspace in each.workspaces),
                "single sign-on" if each.single_sign_on else "password",
                f"{each.signed_in_at:%Y-%m-%d}" if each.signed_in_at else "never",
            )
            for each in accounts.by_name(session)
        ]
    output.print_table(["Name", "Role", "Workspaces", "Signs in by", "Last"], rows, text_columns=5)


@spaces.command("create")
def create_workspace(name: NameArgument, data_dir: DataDir = None) -> None:
    """Add an empty workspace."""
    from tailwatch.store import workspaces

    with administering(data_dir, "workspace create") as session:
        workspaces.add(session, checked(name))


@spaces.command("rename")
def rename_workspace(
    name: NameArgument,
    new_name: Annotated[str, typer.Argument(metavar="NEW_NAME")],
    data_dir: DataDir = None,
) -> None:
    """Give a workspace another name."""
    from tailwatch.store import workspaces

    with administering(data_dir, "workspace rename") as session:
        workspaces.rename(session, workspaces.named(session, name), checked(new_name))


@spaces.command("delete")
def delete_workspace(name: NameArgument, data_dir: DataDir = None) -> None:
    """Remove a workspace that has no members and no data."""
    from tailwatch.store import workspaces

    with administering(data_dir, "workspace delete") as session:
        workspaces.remove(session, workspaces.named(session, name))


@spaces.command("list")
def list_workspaces(data_dir: DataDir = None) -> None:
    """Show each workspace's members."""
    from tailwatch.store import accounts, workspaces

    with administering(data_dir, "workspace list") as session:
        people = accounts.by_name(session)
        rows = [
            (each.name, each.id, ", ".join(one.name for one in people if each in one.workspaces))
            for each in workspaces.by_name(session)
        ]
    output.print_table(["Name", "Id", "Members"], rows, text_columns=3)


def _membership(session: "Session", names: list[str] | None) -> dict[str, Any]:
    from tailwatch.store import workspaces

    return {"workspace_ids": [workspaces.named(session, e).id for e in names]} if names else {}


def _read_password() -> str:
    # Never an argument, which the shell's history and the list of processes would show.
    if sys.stdin.isatty():
        return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))
    return sys.stdin.readline().rstrip("\r\n")
