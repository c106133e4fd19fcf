"""Workers that share a long run through the database.

Each of them sets the run up and follows it by itself, and so meets the same stages of independent
tasks. The leader times a stage's first tasks and, if it will be long, cuts the rest into parts.
Whoever is free claims the next part, and all read one another's results in order. The leader
depends on nobody: a part that does not turn up in time is claimed again.
"""

import hashlib
import io
import itertools
import logging
import time
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from sqlalchemy.orm import Session

from tailwatch.engine.tasks import Arrays, Tasks, in_order
from tailwatch.jobs import assistants, lifecycle
from tailwatch.jobs.context import Context
from tailwatch.jobs.heartbeat import WithdrawnError
from tailwatch.store import job_parts
from tailwatch.store.database import settings_of
from tailwatch.store.job_parts import Plan, Shelf
from tailwatch.store.outages import patiently
from tailwatch.store.queries import ConflictError
from tailwatch.store.tables import Job, new_id
from tailwatch.version import __version__

PARTS_IN_SHORTEST_STAGE = 10
MOST_BYTES_PER_SECOND = 20e6
"""Results that a worker draws faster than this are hardly worth storing and reading back."""
MOST_BYTES_AT_ONCE = 100e6
POLL_SECONDS = 0.05
LEAST_PATIENCE_SECONDS, PATIENCE_FACTOR = 2.0, 3
"""A part is overdue after this many times what its worker expected to take."""

log = logging.getLogger(__name__)


class Member:
    def __init__(self, context: Context, job: Job) -> None:
        """`job` is the one that a user asked for."""
        self.database, self.job = context.database, job
        self.parts_done = self.parts_used = 0
        self._report, self._done = context.progress, 0.0
        self._stages = itertools.count()

    def progress(self, done: float) -> None:
        self._done = done
        self._check()

    def _check(self) -> None:
        """Raises if this member's own job is withdrawn."""
        self._report(self._done)

    def _before_parts(self, free: int) -> None:
        """Told how many parts nobody has claimed."""

    def _follow(self, plan: Plan, tasks: Tasks, threads: int, pace: float) -> Iterator[Arrays]:
        """The results after the first. `pace` is the seconds that a task has taken."""
        shelf, parts = Shelf(self.job.id, plan.shelf or ""), plan.parts(tasks.numbers)
        for wanted in range(1, len(parts)):
            while not (content := patiently(self.database, partial(shelf.read, number=wanted))):
                self._check()
                patience = max(LEAST_PATIENCE_SECONDS, PATIENCE_FACTOR * pace * plan.size)
                claim = partial(shelf.claim, most=threads, seconds=patience)
                claimed, free = patiently(self.database, claim)
                self._before_parts(free)
                if claimed:
                    started = time.monotonic()
                    self._do(shelf, {each: parts[each] for each in claimed}, tasks, threads)
                    pace = (time.monotonic() - started) / plan.size
                else:
                    time.sleep(POLL_SECONDS)
            self.parts_used += wanted >= plan.opening
            yield from _unpack(content, len(parts[wanted]))

    def _do(self, shelf: Shelf, parts: dict[int, range], tasks: Tasks, threads: int) -> None:
        results = in_order(tasks.do, itertools.chain(*parts.values()), threads)
        for number, part in parts.items():
            found = []
            for result in itertools.islice(results, len(part)):
                found.append(result)
                self._check()
            patiently(self.database, partial(shelf.write, number=number, content=_pack(found)))
            self.parts_done += 1

    def _read_plan(self, stage: int) -> Plan | None:
        read = partial(job_parts.read_plan, job_id=self.job.id, stage=stage)
        return patiently(self.database, read)


class Leader(Member):
    def share(self, tasks: Tasks, threads: int) -> Iterator[Arrays]:
        return self._lead(next(self._stages), tasks, threads) if tasks.numbers else iter(())

    def _lead(self, stage: int, tasks: Tasks, threads: int) -> Iterator[Arrays]:
        started = time.monotonic()
        opening = list(in_order(tasks.do, tasks.numbers[:threads], threads))
        pace = max(time.monotonic() - started, 1e-6)
        settle = partial(self._settle, stage, tasks.numbers, opening, pace)
        plan = patiently(self.database, settle)
        if plan.shelf:
            yield opening[0]
            yield from self._follow(plan, tasks, threads, pace)
        else:
            yield from opening
            yield from in_order(tasks.do, tasks.numbers[threads:], threads)

    def _settle(
        self, stage: int, numbers: range, opening: list[Arrays], pace: float, session: Session
    ) -> Plan:
        if not lifecycle.renew(session, self.job, self._done):  # Only one attempt may plan.
            raise WithdrawnError
        plan = Plan(witness=_witness(numbers, opening[0]))
        earlier = job_parts.read_plan(session, job_id=self.job.id, stage=stage)
        if earlier and earlier.witness == plan.witness:
            return earlier  # So a job that starts again keeps the parts that were done.
        shortest = settings_of(session).share_above_seconds
        size = sum(array.nbytes for each in opening for array in each)
        is_long = pace * (len(numbers) / len(opening) - 1) > shortest
        if is_long and size <= min(MOST_BYTES_PER_SECOND * pace, MOST_BYTES_AT_ONCE):
            plan.shelf, plan.opening = new_id(), len(opening)
            most = min(shortest / PARTS_IN_SHORTEST_STAGE / pace, MOST_BYTES_AT_ONCE / max(size, 1))
            plan.size = max(int(most), 1)
            rest = [None] * (len(plan.parts(numbers)) - len(opening))
            contents = [*(_pack([each]) for each in opening), *rest]
            Shelf(self.job.id, plan.shelf).set_out(session, contents=contents)
        job_parts.write_plan(session, job_id=self.job.id, stage=stage, plan=plan)
        return plan

    def _before_parts(self, free: int) -> None:
        patiently(self.database, partial(assistants.call, job=self.job, free_parts=free))


class Assistant(Member):
    def share(self, tasks: Tasks, threads: int) -> Iterator[Arrays]:
        return self._assist(next(self._stages), tasks, threads) if tasks.numbers else iter(())

    def _assist(self, stage: int, tasks: Tasks, threads: int) -> Iterator[Arrays]:
        started = time.monotonic()
        first = tasks.do(tasks.numbers[0])
        pace = time.monotonic() - started
        while not (plan := self._read_plan(stage)):
            self._check()
            time.sleep(POLL_SECONDS)
        if plan.witness != _witness(tasks.numbers, first):
            cause = "this worker draws other numbers: its versions or its processor differ"
            log.warning("job %s cannot be assisted, since %s", self.job.id, cause)
            raise ConflictError(cause)
        yield first
        if plan.shelf:
            yield from self._follow(plan, tasks, threads, pace)
        else:
            yield from in_order(tasks.do, tasks.numbers[1:], threads)


def _witness(numbers: range, first: Arrays) -> str:
    """A real result, so it also shows any difference in the inputs, the seed or an order."""
    digest = hashlib.sha256(f"{__version__} {numbers}".encode())
    for array in first:
        digest.update(array.tobytes())
    return digest.hexdigest()


def _pack(results: Sequence[Arrays]) -> bytes:
    """As a zip of arrays, whose checksums are verified on reading."""
    np.savez(content := io.BytesIO(), *itertools.chain(*results), allow_pickle=False)
    return content.getvalue()


def _unpack(content: bytes, tasks: int) -> list[Arrays]:
    with np.load(io.BytesIO(content), allow_pickle=False) as stored:
        arrays = [stored[name] for name in stored.files]
    size = len(arrays) // tasks
    return [arrays[at : at + size] for at in range(0, len(arrays), size)]
