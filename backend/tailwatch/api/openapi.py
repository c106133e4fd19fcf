"""Writes the OpenAPI document, from which the dashboard's types are generated."""

import json
import sys
from pathlib import Path
from typing import Any

from sqlalchemy.orm import sessionmaker

from tailwatch.api.app import create_app


def document() -> str:
    text = json.dumps(create_app(sessionmaker(), lambda: None).openapi())
    return json.dumps(json.loads(text, object_hook=_without_tuples), indent=1) + "\n"


def _without_tuples(schema: dict[str, Any]) -> dict[str, Any]:
    """The dashboard's client types a tuple in an answer as an array, and the two would clash."""
    if "prefixItems" in schema:
        schema["items"] = {"anyOf": schema.pop("prefixItems")}
    return schema


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(document())
