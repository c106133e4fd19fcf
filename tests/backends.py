"""A PostgreSQL and a Redis of the test's own, on loopback. Each can be stopped and started."""

import os
import secrets
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import psycopg
import redis

from tests.programs import postgres_programs, postgres_user, redis_server
from tests.servers import Process


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Postgres:
    def __init__(self, user="tailwatch", password=None, port=None):
        self.user, self.password = user, password or secrets.token_hex(8)
        self.port, self.is_up = port or free_port(), False

    def __enter__(self):
        self._folder = Path(tempfile.mkdtemp(prefix="tailwatch-test-"))
        try:
            if postgres_user():
                shutil.chown(self._folder, postgres_user())
            self.programs = postgres_programs(self._folder)
            (self._folder / "password").write_text(self.password)
            access = ["--username", self.user, "--pwfile=password", "-Ascram-sha-256"]
            self._run("initdb", "data", *access, "-EUTF8", "--no-sync")
            self.start()
        except BaseException:
            shutil.rmtree(self._folder)
            raise
        return self

    def __exit__(self, *_):
        if self.is_up:
            self.crash()
        shutil.rmtree(self._folder)

    def start(self):
        # The machine itself stays up, so nothing is lost without fsync.
        options = f"-h 127.0.0.1 -p {self.port} -k '' -c fsync=off"
        self._run("pg_ctl", "start", "-D", "data", "-l", "log", "-o", options)
        self.is_up = True

    def crash(self):
        """With no checkpoint, so that the next start has to recover."""
        self._run("pg_ctl", "stop", "-D", "data", "-m", "immediate")
        self.is_up = False

    def new_database(self, name=None):
        """Its URL."""
        name = name or f"test_{secrets.token_hex(4)}"
        with psycopg.connect(self._url("postgres"), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return self._url(name)

    def _url(self, name):
        return f"postgresql://{self.user}:{self.password}@127.0.0.1:{self.port}/{name}"

    def _run(self, program, *arguments):
        subprocess.run(
            [self.programs / program, *arguments],
            check=True,
            user=postgres_user(),
            cwd=self._folder,
            env={name: value for name, value in os.environ.items() if not name.startswith("PG")},
            stdout=subprocess.DEVNULL,
        )


class Redis:
    def __init__(self, folder, arguments=("--save", ""), password=None, port=None):
        self._folder, self._arguments, self.port = folder, arguments, port or free_port()
        self.url = f"redis://{f':{password}@' if password else ''}127.0.0.1:{self.port}/0"
        self.client = redis.Redis.from_url(self.url)

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.client.close()
        self.crash()

    def start(self):
        place = ["--bind", "127.0.0.1", "--port", self.port]
        self._server = Process([redis_server(), *self._arguments, *place], cwd=self._folder)
        self._server.wait_for_output("Ready to accept connections")

    def crash(self):
        if self._server.process.poll() is None:
            self._server.process.kill()
            self._server.process.wait()
        self._server.stop()
