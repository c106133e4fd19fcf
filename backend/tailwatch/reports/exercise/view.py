"""What an exercise's pages are made from."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import polars as pl

from tailwatch.analysis.exercise.results import ExerciseResult
from tailwatch.charts import theme


@dataclass(frozen=True, eq=False)
class ExerciseView:
    name: str
    result: ExerciseResult
    table: Callable[[str], pl.DataFrame]
    """Loads one of the exercise's tables by name."""
    colours: Sequence[str] = theme.SERIES
    """One for each scenario."""
    inputs: Mapping[str, str] = field(default_factory=dict)
    """For each portfolio, model, scenario and set of capital figures: its version and hash."""
    previous: tuple[str, ExerciseResult] | None = None
    """The name and result of the exercise that this one repeats."""
    generated: bool = False
