"""Limits on a run. They stand apart so that a request is checked without loading the kernel."""

MIN_DRAWS, MAX_DRAWS = 100, 20_000_000
MAX_STORED_VALUES = 100_000_000
"""Draws times periods times banks; each takes 16 bytes."""
PRECISION_MAX_DRAWS, PRECISION_MAX_VALUES = 4_000_000, 20_000_000
"""Where a run to a precision gives up."""
