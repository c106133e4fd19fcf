"""What a family of models shows."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from tailwatch.reports.sections import KeyFigure, Parts, Report


@dataclass(frozen=True)
class Pages:
    model: Callable[[Any], tuple[list[KeyFigure], Parts]]
    estimates: Sequence[str]
    """The parts with the coefficients, which need no simulation. The command line prints them."""
    checks: Mapping[str, Callable[[Any, Any], Report]] = field(default_factory=dict)
    """By procedure: from the model, or None, and the procedure's result."""
