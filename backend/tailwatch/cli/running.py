"""The flags that the commands which simulate share."""

from pathlib import Path
from typing import Annotated, Any

import typer

from tailwatch.errors import InputError

PortfolioFile = Annotated[
    Path, typer.Argument(metavar="PORTFOLIO", help="A table in any usual format.")
]
Levels = Annotated[str | None, typer.Option(help="Levels for VaR and ES; 0.99,0.999 by default.")]
Draws = Annotated[int | None, typer.Option(help="Run exactly this many draws.")]
Precision = Annotated[
    float | None,
    typer.Option(help="Relative standard error wanted for the highest VaR; 0.005 by default."),
]
Seed = Annotated[int | None, typer.Option(help="1 by default.")]
Threads = Annotated[
    int | None,
    typer.Option(envvar="TAILWATCH_THREADS", help="All by default. It changes no figure."),
]
Horizon = Annotated[
    int | None,
    typer.Option(help="A fitted model's periods. By default as far as a scenario goes, or a year."),
]
SpecFile = Annotated[
    Path | None,
    typer.Option(
        "--spec", metavar="FILE", help="Settings as JSON, such as lgd, balance and sectors."
    ),
]
ScenarioFiles = Annotated[
    list[Path] | None,
    typer.Option("--scenario", metavar="FILE", help="JSON or a table of paths. Repeatable."),
]
Baseline = Annotated[bool, typer.Option("--baseline", help="Put the model's own forecast first.")]


def given(levels: str | None, **flags: Any) -> dict[str, Any]:
    """The settings that were set, as a spec takes them."""
    try:
        flags["levels"] = levels if levels is None else [float(each) for each in levels.split(",")]
    except ValueError:
        raise InputError(f'--levels "{levels}" must be fractions such as 0.99,0.999') from None
    return {key: value for key, value in flags.items() if value is not None}
