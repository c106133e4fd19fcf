"""Limits on a run. They stand apart so that a request is checked without loading the kernel."""

from tailwatch.errors import InputError

MIN_DRAWS, MAX_DRAWS = 100, 20_000_000
MAX_STORED_VALUES = 200_000_000
"""Draws times scenarios times banks times one more than the periods; each takes 8 bytes."""
PRECISION_MAX_DRAWS, PRECISION_MAX_VALUES = 4_000_000, 60_000_000
"""Where a run to a precision gives up."""


def check_stored_values(draws: int, values_per_draw: int) -> None:
    limit = MAX_STORED_VALUES // values_per_draw
    if draws > limit:
        raise InputError(
            f"{draws:,} draws for this many banks, periods and scenarios would not fit in memory; "
            f"ask for at most {limit:,}"
        )
