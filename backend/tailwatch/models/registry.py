"""The model families that can drive a simulation."""

from pathlib import Path
from typing import TypeAlias

from tailwatch.models.factor.spec import FactorModel
from tailwatch.spec import parse, read_json

Model: TypeAlias = FactorModel
"""A new family joins this as a member of a union, told apart by `kind`."""


def read_model(path: str | Path) -> Model:
    """Read a model from a JSON file."""
    return parse(Model, read_json(Path(path)), file=Path(path).name)
