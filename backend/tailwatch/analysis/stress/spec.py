"""How to run a stress test: the same from the command line, REST and the dashboard."""

from typing import Literal

from pydantic import Field

from tailwatch.analysis.run_spec import Accuracy
from tailwatch.models.assumptions import Assumptions, Lgd
from tailwatch.models.var.dynamics import MOST_PERIODS
from tailwatch.models.vecm.spec import MeasureSpec
from tailwatch.spec import Spec

MOST_SCENARIOS = 8


class UncertaintySpec(Spec):
    outer: int = Field(default=200, ge=40, le=20_000)
    """How many parameter vectors to draw."""
    inner: int = Field(default=2000, ge=500, le=1_000_000)
    """How many losses to draw under each."""


class StressPathSpec(Spec):
    """As in a scenario's path. A plain table has no place to say these."""

    overlap: Literal["keep-history", "replace-history"] | None = None
    longer_periods: Literal["averages"] | None = None


class StressSpec(Assumptions, Accuracy):
    horizon: int | None = Field(default=None, ge=1, le=MOST_PERIODS)
    """In the model's periods. Left empty, as far as any scenario fixes a value; at least a year."""
    start: str | None = None
    """The first period. Left empty, where the scenarios' paths begin, or after the history."""
    path: StressPathSpec | None = None
    """For the scenarios whose paths leave it open."""
    measure: MeasureSpec | None = None
    """How a credit-cycle model's default measure is read. It goes before what the model says."""
    lgd_sweep: tuple[Lgd, ...] = Field(default=(), max_length=20)
    """Also work out the losses with each of these as every row's LGD."""
    uncertainty: UncertaintySpec | None = None
    """Also study what uncertainty adds, for the first scenario and the whole portfolio."""
