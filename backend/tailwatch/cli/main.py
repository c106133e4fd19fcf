"""The `tailwatch` command."""

import io
import sys
from typing import Annotated

import typer

from tailwatch.cli import (
    audit,
    backup,
    book,
    derive,
    describe,
    exercise,
    fit,
    merton,
    read,
    rerun,
    reverse,
    scenario,
    score,
    service,
    simulate,
    stress,
    template,
    tokens,
    users,
)
from tailwatch.cli.flag_groups import with_flag_groups
from tailwatch.cli.output import explain
from tailwatch.errors import InputError
from tailwatch.version import __version__

BAD_INPUT = 2

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for command in (
    service.serve,
    read.read,
    fit.fit,
    simulate.simulate,
    describe.describe,
    score.score,
    book.book,
    scenario.scenario,
    stress.stress,
    exercise.exercise,
    rerun.rerun,
    reverse.reverse,
    derive.derive,
    merton.merton,
    template.template,
    backup.backup,
    backup.restore,
    service.worker,
    service.migrate,
    audit.audit,
):
    app.command()(with_flag_groups(command))
app.add_typer(tokens.tokens, name="token")
app.add_typer(users.users, name="user")
app.add_typer(users.spaces, name="workspace")


def _show_version(asked: bool) -> None:
    if asked:
        print(__version__)
        raise typer.Exit


@app.callback()
def root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Credit loss distributions and stress tests for bank supervisors."""


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # An old console must not crash on a bank's name.
    try:
        app()
    except InputError as error:
        print(explain(error), file=sys.stderr)
        sys.exit(BAD_INPUT)
