"""Writes the OpenAPI document, from which the dashboard's types are generated."""

import json
import sys
from pathlib import Path

from sqlalchemy.orm import sessionmaker

from tailwatch.api.app import create_app


def document() -> str:
    return json.dumps(create_app(sessionmaker(), lambda: None).openapi(), indent=1) + "\n"


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(document())
