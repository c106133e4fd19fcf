"""`tailwatch describe`: everything that a fitted model's page shows, as tables."""

from pathlib import Path
from typing import Annotated

import typer

from tailwatch.cli import output


def describe(
    file: Annotated[Path, typer.Argument(metavar="MODEL", help="A fitted model as JSON.")],
    part: Annotated[
        str | None, typer.Option(help='Only this part, such as "Impulse responses".')
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write a .xlsx or .json file.")
    ] = None,
    as_json: output.AsJson = False,
) -> None:
    """Show a fitted model's diagnostics, forecasts and responses."""
    from tailwatch.cli.reports import deliver
    from tailwatch.models.fitting import read_fitted
    from tailwatch.reports.models import model_report

    output.spare(out, file)
    report = model_report(read_fitted(file), part)
    deliver(report, report, {"Model": file.name}, out=out, as_json=as_json)
