"""The stack of docker-compose.yml, as processes on loopback: its commands and its settings."""

import os
import re
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest
import yaml
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from tailwatch import read_portfolio, simulate
from tailwatch.settings import Settings
from tailwatch.store.database import make_engine
from tailwatch.store.tables import Base
from tests.programs import postgres_programs, postgres_user, redis_server
from tests.servers import TAILWATCH, Process, Server, environment, wait_for
from tests.service import ENDLESS, answer, figures, long_tape, problem, send_file, start, upload
from tests.shared_files import ROOT

pytestmark = pytest.mark.skipif(os.name != "posix", reason="Redis does not run on Windows")
COMPOSE = (ROOT / "docker-compose.yml").read_text()


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def services(postgres_port, redis_port):
    password = secrets.token_hex(8)
    text = re.sub(r"\${\w+:\?[^}]*}", f"p{password}", COMPOSE)
    text = re.sub(r"\${\w+:-([^}]*)}", r"\1", text)
    text = text.replace("@postgres:5432", f"@127.0.0.1:{postgres_port}")
    return yaml.safe_load(text.replace("@redis:6379", f"@127.0.0.1:{redis_port}"))["services"]


@contextmanager
def postgres(settings, port):
    with tempfile.TemporaryDirectory() as name:
        folder, user = Path(name), postgres_user()
        if user:
            shutil.chown(folder, user)
        programs, data = postgres_programs(folder), folder / "data"
        (folder / "password").write_text(settings["POSTGRES_PASSWORD"])
        owner = ["--username", settings["POSTGRES_USER"]]

        def run(program, *arguments):
            env = {**os.environ, "PGPASSWORD": settings["POSTGRES_PASSWORD"]}
            subprocess.run(
                [programs / program, *arguments], check=True, user=user, cwd=folder, env=env
            )

        run("initdb", data, *owner, "--pwfile=password", "-Ascram-sha-256", "-EUTF8", "--no-sync")
        run("pg_ctl", "start", "-D", data, "-l", "log", "-o", f"-h 127.0.0.1 -p {port} -k ''")
        try:
            run("createdb", "-h", "127.0.0.1", "-p", str(port), *owner, settings["POSTGRES_DB"])
            yield
        finally:
            run("pg_ctl", "stop", "-D", data, "-m", "immediate")


def redis(service, port, folder):
    _, *arguments = service["command"]
    place = ["--bind", "127.0.0.1", "--port", port]
    return Process([redis_server(), *arguments, *place], cwd=folder)


def test_no_password_has_a_default():
    assert set(re.findall(r"\${\w*PASSWORD(..)", COMPOSE)) == {":?"}


def test_a_job_gives_the_same_bits_through_celery_redis_and_postgresql(tmp_path):
    database_port, broker_port = free_port(), free_port()
    stack = services(database_port, broker_port)
    env = stack["api"]["environment"]
    assert {name.removeprefix("TAILWATCH_").lower() for name in env} <= set(Settings.model_fields)
    worker_env = {**stack["worker"]["environment"], "TAILWATCH_DATA_DIR": tmp_path / "unused"}
    tape = tmp_path / "tape.csv"
    tape.write_text(long_tape())

    def health(service):
        _, program, *arguments = stack[service]["healthcheck"]["test"]
        address = server.url.removeprefix("http://")
        arguments = [each.replace("127.0.0.1:8000", address) for each in arguments]
        command = [Path(sys.executable).with_name(program), *arguments]
        return subprocess.run(command, env=environment(worker_env), capture_output=True, text=True)

    with (
        postgres(stack["postgres"]["environment"], database_port),
        Server(tmp_path / "unused", env=env) as server,
    ):
        client, stored = server.client, upload(server.client, tape.read_bytes(), bank="Å")
        run = start(client, stored, draws=5000, seed=3)  # Accepted although the broker is down.
        assert (health("api").returncode, server.process.children()) == (0, [])
        unwell = health("worker")
        assert (unwell.returncode, "the broker at" in unwell.stderr) == (2, True)
        assert stack["redis"]["environment"]["REDISCLI_AUTH"] not in unwell.stderr + server.log

        with (
            redis(stack["redis"], broker_port, tmp_path),
            Process([*TAILWATCH, *stack["worker"]["command"]], env=worker_env) as worker,
        ):
            local = simulate(read_portfolio(tape), draws=5000, seed=3).model_dump(mode="json")
            worker.wait_for_output("ready")
            assert figures(server.wait_until_ended(run)["result"]) == figures(local)
            assert health("worker").returncode == 0
            endless = start(client, stored, **ENDLESS)
            wait_for(lambda: answer(client.get(endless))["progress"], "progress")
            assert answer(client.post(f"{endless}/cancel"))["status"] == "cancelled"
            wait_for(lambda: worker.log.count("job ended") == 2, "the worker to let go")

        # What SQLite and PostgreSQL could do differently.
        problem(client.delete(f"/portfolios/{stored['id']}"), 409)
        assert upload(client, tape.read_bytes(), bank="Å")["version"] == 2
        for name, status in [("RÄNTA", 201), ("RÄNTA\0X", 422), (secrets.token_hex(2000), 422)]:
            answer(send_file(client, "/series", f"year,{name}\n2020,1\n2021,2\n"), status)
        assert answer(client.get("/series?search=ränta"))["total"] == 1
        engine = make_engine(Settings(database_url=env["TAILWATCH_DATABASE_URL"]))
        with engine.connect() as connection:
            assert compare_metadata(MigrationContext.configure(connection), Base.metadata) == []
        engine.dispose()
    assert not (tmp_path / "unused").exists()
