"""Whether a job is short or long. Some workers take short jobs only, so these never wait long.

A rough guess will do: a short job that overruns is moved to the long lane.
"""

from tailwatch.analysis.run_spec import DEFAULT_PRECISION, Accuracy
from tailwatch.store.tables import Lane

ALL: tuple[Lane, ...] = ("short", "long")
SHORT_SECONDS = 10.0
# From docs/performance.md, rounded up.
SECONDS_PER_DRAW, SECONDS_PER_LOAN_DRAW = 2e-6, 2e-9
SECONDS_PER_FITTED_ROW, SECONDS_PER_BYTE_READ = 5e-5, 1e-7
USUAL_DRAWS = 20_000
"""Of a run to the default precision."""


def for_draws(asked: Accuracy, rows: int, scenarios: int = 1) -> Lane:
    draws = asked.draws or USUAL_DRAWS * (DEFAULT_PRECISION / asked.wanted_precision) ** 2
    return _lane(scenarios * draws * (SECONDS_PER_DRAW + rows * SECONDS_PER_LOAN_DRAW))


def for_fit(rows: int) -> Lane:
    return _lane(rows * SECONDS_PER_FITTED_ROW)


def for_file(size: int) -> Lane:
    return _lane(size * SECONDS_PER_BYTE_READ)


def _lane(seconds: float) -> Lane:
    return "short" if seconds <= SHORT_SECONDS else "long"
