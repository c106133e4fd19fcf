"""Whether a job is short or long. Some workers take short jobs only, so these never wait long.

A rough guess will do: a short job that overruns is moved to the long lane.
"""

from tailwatch.store.tables import Lane

ALL: tuple[Lane, ...] = ("short", "long")
SHORT_SECONDS = 10.0


def of(seconds: float) -> Lane:
    return "short" if seconds <= SHORT_SECONDS else "long"
