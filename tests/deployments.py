"""The two ways to run Tailwatch, as processes on loopback that a test may stop and kill."""

import re
import secrets
import subprocess
import sys
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import httpx
import psutil
import yaml
from sqlalchemy import select

from tailwatch.settings import Settings
from tailwatch.store import blobs, credentials
from tailwatch.store.database import connect
from tailwatch.store.tables import Blob, Job, Simulation
from tests.backends import Postgres, Redis, free_port
from tests.servers import (
    PATIENCE_SECONDS,
    TAILWATCH,
    Process,
    environment,
    wait_for,
)
from tests.shared_files import ROOT

COMPOSE_FILE = ROOT / "docker-compose.yml"


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def kill(processes):
    """As kill -9 does, and at one moment, so that none can tidy up after another."""
    for signal in psutil.Process.suspend, psutil.Process.kill:
        for each in processes:
            with suppress(psutil.NoSuchProcess):
                signal(each)
    wait_for(lambda: all(map(has_ended, processes)), "the processes to die")


class Deployment:
    """Each process has a folder of its own, for its temporary files too."""

    def __init__(self, folder, **settings):
        self.folder, self.port, self._stack = Path(folder), free_port(), ExitStack()
        self.env = {f"TAILWATCH_{name.upper()}": value for name, value in settings.items()}
        self._started = []

    def __enter__(self):
        try:
            settings = self._bring_up()
            self.database = connect(settings)
            self._stack.callback(self.database.kw["bind"].dispose)
            with self.database.begin() as session:
                self.token = credentials.issue(session, kind="token", name="tests", role="analyst")
        except BaseException:
            self._stack.close()
            raise
        self.client = httpx.Client(
            base_url=f"http://127.0.0.1:{self.port}/api/v1",
            headers={"Authorization": f"Bearer {self.token}"},
            timeout=PATIENCE_SECONDS,
            trust_env=False,
        )
        return self

    def __exit__(self, *_):
        self.client.close()
        self._stack.close()

    @property
    def log(self):
        return "".join(each.log for each in self._started)

    def workers(self):
        return wait_for(lambda: self.supervisor().children(), "workers")

    def everything(self):
        alive = [each.process for each in self._started if each.process.poll() is None]
        return [each for top in alive for each in (top, *top.children(recursive=True))]

    def ended(self, path):
        wait_for(lambda: self.job(path).finished_at, path)  # Cheaper than asking the server.
        return self.client.get(path).raise_for_status().json()

    def job(self, path):
        """The row behind "/jobs/ID" or "/simulations/ID"."""
        _, kind, id = path.split("/")
        with self.database() as session:
            return session.get(Job, id) if kind == "jobs" else session.get(Simulation, id).job

    @contextmanager
    def frozen_in_mid_job(self, submit):
        """Gives the path of a running job, and holds the workers still so that it cannot end."""
        while True:
            path = submit()
            wait_for(lambda: self.job(path).status != "queued", "the job to begin")  # noqa: B023
            workers = self.workers()
            try:
                for each in workers:
                    each.suspend()
                if self.job(path).status == "running":
                    yield path
                    return
            finally:
                for each in workers:
                    with suppress(psutil.NoSuchProcess):
                        each.resume()

    def check_stored_files(self):
        """Raises if one does not match its checksum."""
        with self.database() as session:
            kept = session.scalars(select(Blob).filter_by(expires_at=None)).all()
        assert kept
        for blob in kept:
            assert sum(map(len, blobs.chunks(self.database, blob.id))) == blob.size

    def _place(self, name):
        (folder := self.folder / name).mkdir(exist_ok=True)
        return {**self.env, "TMPDIR": folder, "TAILWATCH_DATA_DIR": folder / "data"}

    def _start(self, name, arguments, env=None):
        env = {**(env or {}), **self._place(name)}
        process = Process([*TAILWATCH, *arguments], env=env, cwd=env["TMPDIR"])
        self._started.append(self._stack.enter_context(process))
        return process


class Laptop(Deployment):
    """`tailwatch serve`, with SQLite and its own workers."""

    def _bring_up(self):
        self.start_server()
        return Settings(data_dir=self.folder / "api" / "data", database_url=None)

    def start_server(self):
        self.server = self._start("api", ["serve", "--port", self.port])
        self.server.wait_for_output("Tailwatch is running")

    def supervisor(self):
        return wait_for(self.server.process.children, "the supervisor")[0]


class Compose(Deployment):
    """docker-compose.yml's own commands and settings. Only the addresses are changed."""

    def _bring_up(self):
        self.password, ports = f"p{secrets.token_hex(8)}", [free_port(), free_port()]
        text = re.sub(r"\${\w+:\?[^}]*}", self.password, COMPOSE_FILE.read_text())
        text = re.sub(r"\${\w+:-([^}]*)}", r"\1", text)
        places = {
            "@postgres:5432": f"@127.0.0.1:{ports[0]}",
            "@redis:6379": f"@127.0.0.1:{ports[1]}",
            "0.0.0.0": "127.0.0.1",
            '"8000"': f'"{self.port}"',
            "127.0.0.1:8000": f"127.0.0.1:{self.port}",
        }
        text = re.sub("|".join(map(re.escape, places)), lambda found: places[found[0]], text)
        self.services = services = yaml.safe_load(text)["services"]

        given = services["postgres"]["environment"]
        postgres = Postgres(given["POSTGRES_USER"], given["POSTGRES_PASSWORD"], ports[0])
        self.postgres = self._stack.enter_context(postgres)
        url = postgres.new_database(given["POSTGRES_DB"])
        broker = Redis(self.folder, services["redis"]["command"][1:], self.password, ports[1])
        self.redis = self._stack.enter_context(broker)

        migration = self._start_service("migrate")
        assert migration.process.wait() == 0, migration.log
        self.server = self._start_service("api")
        self.restart_workers()
        self.server.wait_for_output("Tailwatch is running")
        return Settings(database_url=url)

    def restart_workers(self):
        self.worker = self._start_service("worker")

    def supervisor(self):
        return self.worker.process

    def health(self, name):
        """What Docker would run to check one of Tailwatch's services."""
        _, program, *arguments = self.services[name]["healthcheck"]["test"]
        command = {"tailwatch": TAILWATCH, "python": [sys.executable]}[program]
        env = environment({**self.services[name]["environment"], **self._place(name)})
        return subprocess.run([*command, *arguments], env=env, capture_output=True, text=True)

    def _start_service(self, name):
        return self._start(name, self.services[name]["command"], self.services[name]["environment"])
