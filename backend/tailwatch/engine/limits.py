"""Limits on a run. They stand apart so that a request is checked without loading the kernel."""

MIN_DRAWS, MAX_DRAWS = 100, 20_000_000
MAX_STORED_VALUES = 200_000_000
"""Draws times scenarios times banks times one more than the periods; each takes 8 bytes."""
PRECISION_MAX_DRAWS, PRECISION_MAX_VALUES = 4_000_000, 60_000_000
"""Where a run to a precision gives up."""
