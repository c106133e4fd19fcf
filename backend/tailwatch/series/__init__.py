"""Time series: periods, frequencies and derived series."""
