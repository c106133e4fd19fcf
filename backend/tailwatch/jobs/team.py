"""Workers that share a long run through the database.

Each of them sets the run up and follows it by itself. Where it comes to many blocks, these are
cut into parts; whoever is free claims the next, and all read one another's results. Nobody
depends on anybody: a part that does not turn up in time is simply worked out again.
"""

import hashlib
import io
import itertools
import time
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from tailwatch.engine.tasks import Arrays, Tasks, in_order
from tailwatch.store import job_parts
from tailwatch.store.database import Database
from tailwatch.version import __version__

LEAST_WORK = 1e9
"""About five seconds of one core. Less is over before another worker has read the inputs."""
PART_WORK = 1.5e8
LEAST_WORK_PER_VALUE = 100
"""Below this, a result is drawn almost as fast as it is stored and read back."""
MOST_PART_VALUES = 30_000_000
POLL_SECONDS, LEAST_PATIENCE_SECONDS = 0.05, 2.0


class DatabaseTeam:
    def __init__(
        self,
        database: Database,
        job_id: str,
        check: Callable[[], None],
        before_parts: Callable[[int, str, int], None],
    ) -> None:
        """Both callbacks may raise to stop. `check` is called often. `before_parts` is told the
        stage's number and key, and how many of its parts are still free."""
        self.database, self.job_id = database, job_id
        self.check, self.before_parts = check, before_parts
        self.parts_done = 0
        self._stages = itertools.count()

    def share(self, tasks: Tasks, threads: int) -> Iterator[Arrays]:
        worthwhile = (
            tasks.work * len(tasks.numbers) >= LEAST_WORK
            and tasks.work >= LEAST_WORK_PER_VALUE * tasks.values
            and tasks.values <= MOST_PART_VALUES
        )
        if not worthwhile:
            return in_order(tasks.do, tasks.numbers, threads)
        return _Stage(self, next(self._stages), tasks, threads).results()


class _Stage:
    def __init__(self, team: DatabaseTeam, number: int, tasks: Tasks, threads: int) -> None:
        self._team, self._number, self._tasks, self._threads = team, number, tasks, threads
        size = max(int(PART_WORK / tasks.work), 1)
        self._parts = [tasks.numbers[at : at + size] for at in range(0, len(tasks.numbers), size)]
        # Parts are filed under this, so those of another version or processor are never mixed in.
        digest = hashlib.sha256(f"{__version__} {number} {tasks.numbers} {size}".encode())
        for array in tasks.witness():
            digest.update(array.tobytes())
        self._key = digest.hexdigest()
        self._shelf = job_parts.Shelf(team.database, team.job_id, self._key)
        self._own: dict[int, list[Arrays]] = {}
        self._patience = LEAST_PATIENCE_SECONDS
        self._waited = 0.0

    def results(self) -> Iterator[Arrays]:
        for part in range(len(self._parts)):
            while (found := self._find(part)) is None:
                self._work(part)
            yield from found

    def _find(self, part: int) -> list[Arrays] | None:
        if part in self._own:
            return self._own.pop(part)
        content = self._shelf.read(part)
        return None if content is None else _unpack(content, len(self._parts[part]))

    def _work(self, wanted: int) -> None:
        """Do free parts; if there are none, wait for the others, and in the end do theirs."""
        self._team.check()
        taken, done = self._shelf.taken(since=wanted)
        remaining = range(wanted, len(self._parts))
        free = [part for part in remaining if part not in taken]
        self._team.before_parts(self._number, self._key, len(free))
        if free:
            self._do(list(itertools.islice(filter(self._shelf.claim, free), self._threads)))
        elif self._waited < self._patience:
            time.sleep(POLL_SECONDS)
            self._waited += POLL_SECONDS
        else:
            self._do([part for part in remaining if part not in done][: self._threads])

    def _do(self, parts: Sequence[int]) -> None:
        if not parts:
            return
        started, numbers = time.monotonic(), [each for part in parts for each in self._parts[part]]
        results = in_order(self._tasks.do, numbers, self._threads)
        self._own = {}  # Earlier ones are read back when their turn comes, to bound the memory.
        for part in parts:
            self._own[part] = []
            for result in itertools.islice(results, len(self._parts[part])):
                self._own[part].append(result)
                self._team.check()
            self._shelf.write(part, _pack(self._own[part]))
        self._team.parts_done += len(parts)
        self._patience = max(self._patience, 2 * (time.monotonic() - started))


def _pack(results: Sequence[Arrays]) -> bytes:
    """As a zip of arrays, whose checksums are verified on reading."""
    np.savez(content := io.BytesIO(), *itertools.chain(*results), allow_pickle=False)
    return content.getvalue()


def _unpack(content: bytes, tasks: int) -> list[Arrays]:
    with np.load(io.BytesIO(content), allow_pickle=False) as stored:
        arrays = [stored[name] for name in stored.files]
    size = len(arrays) // tasks
    return [arrays[at : at + size] for at in range(0, len(arrays), size)]
