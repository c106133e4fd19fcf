"""TO BE WRITTEN."""

from collections.abc import Sequence

import polars as pl

from tailwatch.analysis.drawing import Outcome
from tailwatch.analysis.exercise.setting import Setting
from tailwatch.analysis.exercise.why.results import Drivers
from tailwatch.engine.run import Progress
from tailwatch.engine.simulator import Ensemble


def explain(
    setting: Setting,
    ensemble: Ensemble,
    outcomes: Sequence[Outcome],
    threads: int,
    progress: Progress,
) -> tuple[Drivers, dict[str, pl.DataFrame]]:
    return Drivers(), {}
