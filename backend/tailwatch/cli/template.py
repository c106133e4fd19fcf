"""`tailwatch template`: a small example file to fill in."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from tailwatch.cli import output
from tailwatch.errors import InputError


def template(
    name: Annotated[
        Literal["banks", "firms", "portfolio", "rating-scale", "sector-map", "series"],
        typer.Argument(),
    ],
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A new .csv or .xlsx file.")],
) -> None:
    """Write a template to fill in."""
    from tailwatch.intake import templates
    from tailwatch.reports.tables import table_file

    format = output.extension(file, "csv", "xlsx")
    if file.exists():
        raise InputError("already exists, and may hold your work", file=str(file))
    output.save(file, table_file(templates.template(name), name, format))
