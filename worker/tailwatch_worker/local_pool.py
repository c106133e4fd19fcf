"""Worker processes that the server starts and keeps alive."""

import os
import subprocess
import sys
from contextlib import suppress

from tailwatch.settings import Settings


class LocalPool:
    def __init__(self, settings: Settings) -> None:
        self._environment = {**os.environ, "TAILWATCH_DATA_DIR": str(settings.data_dir.resolve())}
        if settings.database_url:
            self._environment["TAILWATCH_DATABASE_URL"] = settings.database_url.get_secret_value()
        self._size = settings.workers
        self._processes: list[subprocess.Popen[bytes]] = []

    def send(self, job_id: str) -> None:
        """Wake them all: the first that is free takes the oldest job from the table."""
        for process in self._processes:
            assert process.stdin
            with suppress(OSError):  # It has died, and `tend` will replace it.
                process.stdin.write(b".")

    def tend(self) -> None:
        self._processes = [process for process in self._processes if process.poll() is None]
        while len(self._processes) < self._size:
            # -P: a file in the current folder must not stand in for a module.
            command = [sys.executable, "-P", "-m", "tailwatch_worker.local_process"]
            self._processes.append(
                subprocess.Popen(command, stdin=subprocess.PIPE, bufsize=0, env=self._environment)
            )

    def close(self) -> None:
        for process in self._processes:
            process.terminate()
        for process in self._processes:
            process.communicate()
