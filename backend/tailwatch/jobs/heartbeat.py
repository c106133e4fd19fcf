"""Keeps a job's lease from a thread, where no supervisor does it: in the demo, for one."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from sqlalchemy.exc import SQLAlchemyError

from tailwatch.jobs import lifecycle
from tailwatch.store.database import Database
from tailwatch.store.tables import Job

HEARTBEAT_SECONDS = 0.3

log = logging.getLogger(__name__)


class WithdrawnError(Exception):
    """The job was cancelled, deleted or handed to another worker."""


@contextmanager
def held_by_thread(database: Database, job: Job) -> Iterator[Callable[[float], None]]:
    share, withdrawn, stopping = 0.0, False, threading.Event()

    def progress(done: float) -> None:
        nonlocal share
        if withdrawn:
            raise WithdrawnError
        share = done

    def beat() -> None:
        nonlocal withdrawn
        while not stopping.wait(HEARTBEAT_SECONDS) and not withdrawn:
            try:
                with database.begin() as session:
                    withdrawn = not lifecycle.renew(session, job, share)
            except SQLAlchemyError:
                log.warning("job %s could not renew its lease", job.id)

    thread = threading.Thread(target=beat, daemon=True)
    thread.start()
    try:
        yield progress
    finally:
        stopping.set()
        thread.join()
