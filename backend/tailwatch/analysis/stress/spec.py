"""How to run a stress test: the same from the command line, REST and the dashboard."""

from pydantic import Field

from tailwatch.analysis.run_spec import Accuracy
from tailwatch.models.assumptions import Assumptions, Lgd
from tailwatch.models.var.dynamics import MOST_PERIODS

MOST_SCENARIOS = 8


class StressSpec(Assumptions, Accuracy):
    horizon: int | None = Field(default=None, ge=1, le=MOST_PERIODS)
    """In the model's periods. Left empty, as far as any scenario fixes a value; at least a year."""
    start: str | None = None
    """The first period. Left empty, where the scenarios' paths begin, or after the history."""
    lgd_sweep: tuple[Lgd, ...] = Field(default=(), max_length=20)
    """Also work out the losses with each of these as every row's LGD."""
