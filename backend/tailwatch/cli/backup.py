"""`tailwatch backup` and `restore`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tailwatch.cli import output
from tailwatch.cli.administration import note_in_trail
from tailwatch.cli.settings import DataDir, load_settings
from tailwatch.errors import InputError

if TYPE_CHECKING:
    from tailwatch.store.backup.archive import Manifest

File = Annotated[Path, typer.Argument(metavar="FILE")]


def backup(file: File, data_dir: DataDir = None) -> None:
    """Copy the whole database into a new file. The server may keep running."""
    from tailwatch.store.backup.write import back_up
    from tailwatch.store.database import SQLITE_FILE, make_engine

    settings = load_settings(data_dir=data_dir)
    if settings.database_url is None and not (settings.data_dir / SQLITE_FILE).exists():
        raise InputError(f"there is no database in {settings.data_dir}; see --data-dir")
    manifest = back_up(engine := make_engine(settings), file)
    note_in_trail(engine, "backup", "exported", f"the whole database, to {file}")
    output.print_line(f"Wrote {file}, {file.stat().st_size / 1e6:,.1f} MB: {_contents(manifest)}.")


def restore(
    file: File,
    data_dir: DataDir = None,
    check: Annotated[
        bool, typer.Option("--check", help="Only test the file against its checksums.")
    ] = False,
) -> None:
    """Fill a new, empty database from a backup."""
    from tailwatch.store.backup import restore as restoring
    from tailwatch.store.database import make_engine

    if check:
        output.print_line(f"{file} is whole: {_contents(restoring.check(file))}.")
        return
    engine = make_engine(load_settings(data_dir=data_dir))
    manifest = restoring.restore(engine, file)
    note_in_trail(engine, "restore", "restored", f"{_contents(manifest)}, from {file}")
    engine.dispose()  # SQLite then folds its journal into the database's file.
    output.print_line(f"Restored {_contents(manifest)}, into {engine.url}.")


def _contents(manifest: "Manifest") -> str:
    rows = sum(entry.rows for entry in manifest.tables.values())
    return (
        f"{rows:,} rows in {len(manifest.tables)} tables, "
        f"as of {manifest.created_at:%Y-%m-%d %H:%M:%S} UTC"
    )
