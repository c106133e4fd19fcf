"""`tailwatch audit`."""

from typing import Annotated

import typer

from tailwatch.cli import output
from tailwatch.cli.administration import administering
from tailwatch.cli.settings import DataDir
from tailwatch.spec import parse

Day = Annotated[str | None, typer.Option(metavar="YYYY-MM-DD", help="That day too, in UTC.")]


def audit(
    actor: Annotated[str | None, typer.Option(metavar="NAME")] = None,
    action: Annotated[str | None, typer.Option(help="Such as uploaded, ran or exported.")] = None,
    workspace: Annotated[str | None, typer.Option(metavar="NAME")] = None,
    search: Annotated[str | None, typer.Option(help="Part of a name or an id.")] = None,
    since: Day = None,
    until: Day = None,
    limit: Annotated[int, typer.Option(min=0, max=10**9, help="0 for all.")] = 100,
    as_json: output.AsJson = False,
    data_dir: DataDir = None,
) -> None:
    """Show who uploaded, ran, exported and deleted what, newest first."""
    from tailwatch.store import workspaces
    from tailwatch.store.audit import AuditFilter, newest_first

    asked = {"actor": actor, "action": action, "search": search, "since": since, "until": until}
    with administering(data_dir, "audit") as session:
        if workspace is not None:
            asked["workspace_id"] = workspaces.named(session, workspace).id
        found, total = newest_first(session, parse(AuditFilter, asked), limit=limit or None)
    if as_json:
        output.print_json({"items": [e.model_dump(mode="json") for e in found], "total": total})
        return
    rows = [
        (
            f"{each.created_at:%Y-%m-%d %H:%M:%S}",
            each.actor,
            each.workspace or "",
            each.action,
            each.things_in_words(most=3),
            each.detail,
        )
        for each in found
    ]
    output.print_table(["UTC", "Who", "Workspace", "Did", "What", "Detail"], rows, text_columns=6)
    if total > len(found):
        output.tell("Note", [f"these are the newest {len(found):,} of {total:,}; see --limit"])
