"""The model families that can drive a simulation."""

from pathlib import Path
from typing import TypeAlias

from tailwatch.errors import InputError
from tailwatch.models.factor.spec import FactorModel
from tailwatch.spec import parse

Model: TypeAlias = FactorModel
"""A new family joins this as a member of a union, told apart by `kind`."""


def read_model(path: str | Path) -> Model:
    """Read a model from a JSON file."""
    path = Path(path)
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", file=path.name) from None
    return parse(Model, content, file=path.name)
