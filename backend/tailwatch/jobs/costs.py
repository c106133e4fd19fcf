"""Roughly how long a job will take and how much memory it needs, from its inputs' sizes alone."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from tailwatch.analysis.run_spec import DEFAULT_PRECISION, Accuracy
from tailwatch.analysis.stress.spec import StressSpec
from tailwatch.engine.limits import (
    PRECISION_MAX_DRAWS,
    PRECISION_MAX_VALUES,
    check_stored_values,
)
from tailwatch.errors import InputError
from tailwatch.models.sector_macro import SectorMacroModel
from tailwatch.models.vecm import VecmModel
from tailwatch.scenarios import Scenario
from tailwatch.scenarios.law import natural_horizon
from tailwatch.scenarios.timing import common_start
from tailwatch.store.tables import StoredHistory

# From the benchmarks, rounded up.
SECONDS_PER_DRAW, SECONDS_PER_LOAN_DRAW = 2e-6, 2e-9
SECONDS_PER_FITTED_ROW, SECONDS_PER_BYTE_READ = 5e-5, 1e-7
IDLE_BYTES = 300e6
BYTES_PER_DRAW, BYTES_PER_VALUE = 60, 40
BYTES_PER_LOAN, BYTES_PER_LOAN_SCENARIO = 150, 100
BYTES_PER_EXPLAINED_LOAN, BYTES_PER_EXPLAINED_SCENARIO = 650, 80
BYTES_PER_FITTED_ROW, BYTES_PER_BYTE_READ = 600, 4
USUAL_DRAWS = 20_000
"""Of a run to the default precision."""


@dataclass(frozen=True)
class Cost:
    seconds: float
    bytes: float
    remedy: str
    """What would make it need less memory."""

    @property
    def gigabytes(self) -> float:
        return (IDLE_BYTES + self.bytes) / 1e9

    def explained(self, rows: int, scenarios: int) -> "Cost":
        """With contributions, which take a second pass and keep figures for every loan."""
        per_loan = BYTES_PER_EXPLAINED_LOAN + scenarios * BYTES_PER_EXPLAINED_SCENARIO
        return replace(self, seconds=2 * self.seconds, bytes=self.bytes + rows * per_loan)

    def open_ended(self) -> "Cost":
        """For work of this size that is done over and over."""
        return replace(self, seconds=math.inf)


def of_draws(asked: Accuracy, rows: int, banks: int, scenarios: int = 1, periods: int = 1) -> Cost:
    """Refuses what the engine would."""
    values_per_draw = scenarios * (periods + 1) * (1 if banks == 1 else 1 + banks)
    if asked.draws:
        check_stored_values(asked.draws, values_per_draw)
    draws = asked.draws or min(
        USUAL_DRAWS * (DEFAULT_PRECISION / asked.wanted_precision) ** 2,
        PRECISION_MAX_DRAWS,
        PRECISION_MAX_VALUES / values_per_draw,
    )
    return Cost(
        scenarios * draws * (SECONDS_PER_DRAW + rows * SECONDS_PER_LOAN_DRAW),
        draws * (scenarios * BYTES_PER_DRAW + values_per_draw * BYTES_PER_VALUE)
        + rows * (BYTES_PER_LOAN + scenarios * BYTES_PER_LOAN_SCENARIO),
        "Ask for fewer draws, scenarios or periods",
    )


def periods_of(model: object, scenarios: Sequence[Scenario], spec: StressSpec) -> int:
    """The horizon, or the least that it can be if the portfolio must be read to tell."""
    if not spec.horizon and isinstance(model, SectorMacroModel | VecmModel):
        with suppress(InputError):  # The job explains it.
            return natural_horizon(model, scenarios, spec.start or common_start(model, scenarios))
    return spec.horizon or 1


def of_fit(history: StoredHistory | None) -> Cost:
    rows = history.summary["rows"] if history else 0
    return Cost(rows * SECONDS_PER_FITTED_ROW, rows * BYTES_PER_FITTED_ROW, "Use fewer rows")


def of_file(size: int) -> Cost:
    remedy = "Split the file, leave out columns that are not needed"
    return Cost(size * SECONDS_PER_BYTE_READ, size * BYTES_PER_BYTE_READ, remedy)
