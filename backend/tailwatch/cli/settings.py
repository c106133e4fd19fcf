"""The service's settings, from flags and variables."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from pydantic import ValidationError

from tailwatch.errors import InputError
from tailwatch.spec import problems_of

if TYPE_CHECKING:
    from tailwatch.settings import Settings

DataDir = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="Where the database is kept; your user data folder if unset."),
]


def load_settings(**flags: Any) -> "Settings":
    from tailwatch.settings import Settings

    try:
        return Settings(**{name: value for name, value in flags.items() if value is not None})
    except ValidationError as error:
        raise InputError(problems_of(error.errors()), file="settings") from None
