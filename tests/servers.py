"""A real `tailwatch serve` on a free loopback port.

with Server(tmp_path / "data", "--demo") as server:
    page.goto(server.sign_in_link)
    server.client.get("/portfolios")  # Under /api/v1, with an analyst's token.
"""

import os
import re
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import httpx
import psutil

TAILWATCH = (sys.executable, "-m", "tailwatch")
PATIENCE_SECONDS = 300
"""Only a guard against hanging: a first start compiles the kernel, perhaps on a busy machine."""


def environment(extra=None):
    """Without the developer's own settings, which could point at a real database."""
    own = {name: value for name, value in os.environ.items() if not name.startswith("TAILWATCH_")}
    own.pop("PYTHONDONTWRITEBYTECODE", None)  # Or each start compiles every package anew.
    return {**own, **{name: str(value) for name, value in (extra or {}).items()}}


def wait_for(condition, what):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)
    return found


def wait_until_ended(client, path):
    """A job or a simulation, such as "/simulations/ID", once it has ended."""

    def ended():
        found = client.get(path).raise_for_status().json()
        return found if found["status"] not in ("queued", "running") else None

    return wait_for(ended, path)


class Process:
    """A command in the background, with everything that it prints in `log`."""

    def __init__(self, command, *, env=None, cwd=None):
        handle, name = tempfile.mkstemp(prefix="tailwatch-test-", suffix=".log")
        self._log_file, self._last_log = Path(name), ""
        self.process = psutil.Popen(
            [str(part) for part in command],
            stdin=subprocess.DEVNULL,
            stdout=handle,
            stderr=handle,
            env=environment(env),
            cwd=cwd,
        )
        os.close(handle)

    @property
    def log(self):
        with suppress(FileNotFoundError):
            self._last_log = self._log_file.read_text(errors="replace")
        return self._last_log

    def wait_for_output(self, pattern):
        def printed():
            assert self.process.poll() is None, f"it stopped, saying:\n{self.log}"
            return re.search(pattern, self.log)

        return wait_for(printed, pattern)[0]

    def stop(self):
        """Ask it to end, then kill whatever is left of it and its children."""
        if self.process.poll() is None:
            family = [self.process, *self.process.children(recursive=True)]
            self.process.terminate()
            with suppress(psutil.TimeoutExpired):
                self.process.wait(30)
            for member in family:
                with suppress(psutil.NoSuchProcess):
                    member.kill()
        self._last_log = self.log
        self._log_file.unlink(missing_ok=True)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()


class Server(Process):
    """`executable` is a path to a `tailwatch` script, or a whole command as a tuple."""

    def __init__(self, data_dir, *flags, env=None, executable=TAILWATCH, cwd=None):
        self.data_dir, self._env = Path(data_dir), env
        self._command = executable if isinstance(executable, tuple) else (executable,)
        place = ["--host", "127.0.0.1", "--port", "0", "--data-dir", data_dir]
        super().__init__([*self._command, "serve", *place, *flags], env=env, cwd=cwd)
        self.client = httpx.Client()
        try:
            self.token = self.create_token("tests")
            self.sign_in_link = self.wait_for_output(r"http://\S+/sign-in#\S+(?=\s)")
            self.url = self.sign_in_link.partition("/sign-in")[0]
            self.client = self.connect(self.token)
            self.client.get("/health").raise_for_status()
        except BaseException:
            self.stop()
            raise

    def create_token(self, name, role="analyst"):
        arguments = ["token", "create", name, "--role", role, "--data-dir", self.data_dir]
        return subprocess.check_output(
            [*self._command, *arguments], env=environment(self._env), text=True
        ).strip()

    def connect(self, token=None):
        """A new client whose paths are under /api/v1."""
        return httpx.Client(
            base_url=f"{self.url}/api/v1",
            headers={"Authorization": f"Bearer {token}"} if token else {},
            timeout=PATIENCE_SECONDS,
            trust_env=False,  # A proxy cannot reach our loopback.
        )

    def wait_until_ended(self, path):
        return wait_until_ended(self.client, path)

    def stop(self):
        self.client.close()
        super().stop()
