"""Reads a model of any family: one that is typed in, or one that was fitted."""

from pathlib import Path
from typing import TYPE_CHECKING

from tailwatch.models.factor.spec import FactorModel
from tailwatch.spec import parse, read_json

if TYPE_CHECKING:
    from tailwatch.models.fitting import FittedModel


def read_model(path: str | Path) -> "FactorModel | FittedModel":
    """Read a model from a JSON file."""
    document, file = read_json(Path(path)), Path(path).name
    if not isinstance(document, dict) or document.get("kind", "factor") == "factor":
        return parse(FactorModel, document, file=file)
    from tailwatch.models.fitting import parse_fitted  # A factor model need not wait for these.

    return parse_fitted(document, file)
