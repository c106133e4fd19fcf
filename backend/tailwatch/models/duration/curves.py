"""What fitted laws say of loans: survival, cumulative incidence, percentiles and means."""

from collections.abc import Iterator

import numpy as np

from tailwatch.engine.arrays import Floats, Ints
from tailwatch.models.duration.risks import Risks, taken

TYPICAL_LOANS = 1000
_CHUNK, _STEP, _MOST_POINTS, _HARDLY_ANY, _FARTHEST = 500, 0.08, 2000, 1e-3, 200.0


def cumulative_hazards(risks: Risks, y: Floats) -> Floats:
    """(exits, loans, times), for log times of shape (times,) or (loans, times)."""
    with np.errstate(divide="ignore"):
        logs = [each.law.log_cumulative(y, each.index[:, None]) for each in risks]
    return np.exp(np.minimum(logs, _FARTHEST))


def incidence_in_chunks(risks: Risks, times: Floats) -> Iterator[tuple[slice, Floats]]:
    """(exits, loans, times): the chance of having left by each exit. The times must rise.

    Survival is exact. On a fine grid, its fall is shared out in proportion to the hazards.
    """
    grid = _grid(risks, np.log(times)) if len(risks) > 1 else np.log(times)
    wanted = np.searchsorted(grid, np.log(times))
    for start in range(0, len(risks[0].matrix), _CHUNK):
        rows = slice(start, start + _CHUNK)
        cumulative = cumulative_hazards(taken(risks, rows), grid)
        gaps = np.diff(cumulative, prepend=0.0)
        falls = np.diff(-np.expm1(-cumulative.sum(axis=0)), prepend=0.0)
        shares = gaps / np.maximum(gaps.sum(axis=0), 1e-300)
        yield rows, np.cumsum(shares * falls, axis=2)[:, :, wanted]


def incidence(risks: Risks, times: Floats) -> Floats:
    return np.concatenate([each for _, each in incidence_in_chunks(risks, times)], axis=1)


def _grid(risks: Risks, y: Floats) -> Floats:
    breaks = [np.log(each) for risk in risks for each in risk.law.breaks]
    early = np.full(1, np.log(_HARDLY_ANY))
    first = min(each.law.log_time(early, each.index.min(keepdims=True))[0] for each in risks)
    first = min(max(first, y[-1] - _FARTHEST), y[-1])
    points = (y[-1] - first) / (_STEP * min(each.law.sigma for each in risks))
    fine = np.linspace(first, y[-1], int(min(points, _MOST_POINTS)) + 2)
    return np.unique(np.concatenate([y, breaks, fine]))


def _bracket(risks: Risks, shares: Floats) -> tuple[Floats, Floats]:
    """Log times that hold each loan's percentiles between them. With one exit they are equal."""
    wanted = np.log(-np.log1p(-shares))
    low, high = (
        np.min([e.law.log_time(wanted - np.log(parts), e.index[:, None]) for e in risks], axis=0)
        for parts in (len(risks), 1)
    )
    return np.clip(low, -_FARTHEST, _FARTHEST), np.clip(high, -_FARTHEST, _FARTHEST)


def percentiles(risks: Risks, shares: Floats, *, pooled: bool = False) -> Floats:
    """(loans, shares): the time by which each has left with that chance, by either exit.

    `pooled` gives one row: the time by which that share of all the loans have left.
    """
    with np.errstate(all="ignore"):
        low, high = _bracket(risks, shares)
    if pooled:
        low, high = low.min(axis=0, keepdims=True), high.max(axis=0, keepdims=True)
    while (high - low).max() > 1e-11:
        middle = (low + high) / 2
        gone = -np.expm1(-cumulative_hazards(risks, middle).sum(axis=0))
        early = (gone.mean(axis=0) if pooled else gone) < shares
        low, high = np.where(early, middle, low), np.where(early, high, middle)
    return np.exp((low + high) / 2)


def mean_time(risks: Risks) -> float | None:
    """Of one loan, until either exit. None if the tail is so heavy that it is infinite."""
    low, high = np.log(percentiles(risks, np.array([1e-9, 1 - 1e-9]))[0])
    y = np.linspace(low, high + (high - low) / 2, 6001)
    cumulative = cumulative_hazards(risks, y).sum(axis=0)[0]
    area = np.exp(y - cumulative)
    # Beyond the grid, survival is taken to go on falling as the same power of time.
    power = (cumulative[-1] - cumulative[-2]) / (y[1] - y[0])
    if power <= 1 + 1e-6:
        return None
    return float(area[0] + np.trapezoid(area, y) + area[-1] / (power - 1))


def typical_loans(risks: Risks) -> Ints:
    """All of them, or so many spread evenly from the shortest-lived to the longest."""
    order = np.argsort(risks[0].index, kind="stable")
    count = min(len(order), TYPICAL_LOANS)
    return order[((np.arange(count) + 0.5) * len(order) / count).astype(np.int64)]
