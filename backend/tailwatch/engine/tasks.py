"""Independent pieces of a run, done in order by this process's threads or by a team of workers."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar

from numpy.typing import NDArray

Arrays = list[NDArray[Any]]
ResultT = TypeVar("ResultT")


@dataclass(frozen=True)
class Tasks:
    """Each depends on its number alone, so any thread or machine may do it."""

    do: Callable[[int], Arrays]
    numbers: range
    work: float
    """Of one task, counted in defaults."""
    values: int
    """How many numbers one task returns."""
    witness: Callable[[], Arrays]
    """A few draws. Workers that differ in them have set the run up differently."""

    def results(self, threads: int) -> Iterator[Arrays]:
        team = _team.get()
        return team.share(self, threads) if team else in_order(self.do, self.numbers, threads)


class Team(Protocol):
    def share(self, tasks: Tasks, threads: int) -> Iterator[Arrays]:
        """Every task's result in order, whoever worked it out."""


_team: ContextVar[Team | None] = ContextVar("team", default=None)


@contextmanager
def shared_with(team: Team) -> Iterator[None]:
    """Each member of a team makes the same calls, and so meets the same tasks in the same order."""
    token = _team.set(team)
    try:
        yield
    finally:
        _team.reset(token)


def in_order(
    task: Callable[[int], ResultT], numbers: Iterable[int], threads: int
) -> Iterator[ResultT]:
    if threads == 1:
        yield from map(task, numbers)
        return
    pool, started = ThreadPoolExecutor(threads), deque[Future[ResultT]]()
    try:
        for number in numbers:
            started.append(pool.submit(task, number))
            # Only a little ahead, so that large results do not pile up in memory.
            if len(started) > threads + 1:
                yield started.popleft().result()
        while started:
            yield started.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
