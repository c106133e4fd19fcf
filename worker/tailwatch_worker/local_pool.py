"""Workers that the server starts. They take their jobs straight from the table."""

import os
import subprocess
import sys
import threading
from contextlib import suppress

from tailwatch.jobs import lifecycle
from tailwatch.settings import Settings
from tailwatch.store.outages import patiently
from tailwatch.store.tables import Lane
from tailwatch_worker.child import Child

IDLE_SECONDS = 5.0
STOP_SECONDS = 5.0


class LocalPool:
    """The server's end."""

    def __init__(self, settings: Settings) -> None:
        self._environment = {**os.environ, "TAILWATCH_DATA_DIR": str(settings.data_dir.resolve())}
        if settings.database_url:
            self._environment["TAILWATCH_DATABASE_URL"] = settings.database_url.get_secret_value()
        self._supervisor: subprocess.Popen[bytes] | None = None

    def send(self, job_id: str, lane: Lane) -> None:
        """Wake them all: the first that is free takes the oldest job."""
        if self._supervisor and self._supervisor.stdin:
            with suppress(OSError):  # It has died, and `tend` will replace it.
                self._supervisor.stdin.write(b".")

    def has_lost_messages(self, lane: Lane) -> bool:
        return False

    def tend(self) -> None:
        if self._supervisor is None or self._supervisor.poll() is not None:
            # -P: a file in the current folder must not stand in for a module.
            command = [sys.executable, "-P", "-m", "tailwatch_worker.local_process"]
            self._supervisor = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                bufsize=0,
                env=self._environment,
            )

    def wait_until_warm(self, seconds: float) -> bool:
        assert self._supervisor
        assert self._supervisor.stdout
        reader = threading.Thread(target=self._supervisor.stdout.read, args=[1], daemon=True)
        reader.start()
        reader.join(seconds)
        return not reader.is_alive()

    def close(self) -> None:
        if self._supervisor:
            self._supervisor.terminate()
            with suppress(subprocess.TimeoutExpired):
                self._supervisor.wait(STOP_SECONDS)
            self._supervisor.kill()
            self._supervisor.wait()


def take_from_table(child: Child) -> None:
    while True:
        child.woken.clear()
        job_id = patiently(child.database, lambda s: lifecycle.oldest_queued(s, child.lanes))
        if job_id:
            child.run_job(job_id)
        else:
            child.woken.wait(IDLE_SECONDS)
