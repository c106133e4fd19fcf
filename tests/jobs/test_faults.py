"""Faults on real processes: on a laptop, and on docker-compose.yml's stack.

Each deployment is started once, and must be whole again after every test.
"""

import os
import secrets
import socket
import sys
from functools import partial
from types import SimpleNamespace

import psutil
import pytest
from sqlalchemy import func, select, text

from tailwatch import read_portfolio, simulate
from tailwatch.analysis.run_spec import SimulationSpec
from tailwatch.jobs import simulation
from tailwatch.settings import Settings
from tailwatch.store.tables import Blob, Job, StoredPortfolio
from tailwatch_worker.celery_queue import QUEUES, CeleryQueue
from tests import economies
from tests.deployments import Compose, Laptop, has_ended, kill
from tests.servers import wait_for
from tests.service import (
    answer,
    ended,
    figures,
    long_tape,
    problem,
    send_file,
    start,
    upload,
)

pytestmark = pytest.mark.skipif(os.name != "posix", reason="it needs signals, and Redis")
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it needs prlimit or /proc")

SETTINGS = {"workers": 1, "threads": 1, "lease_seconds": 3, "sweep_seconds": 0.3}
UNSHARED = {"share_above_seconds": 10**6}
LIMITS = {"max_queued_jobs": 5, "job_memory_gb": 0.8}
SMALL, MEDIUM = {"draws": 500, "seed": 3}, {"draws": 10_000, "seed": 3}
ENDLESS = {"draws": 3_000_000}
TAPE = long_tape(2000)
LARGE_FILE = "id,exposure,pd,note\n" + "".join(f"{i},5,0.01,{'x' * 500}\n" for i in range(20_000))
"""Above 10 MB, so that a worker reads it."""


@pytest.fixture(scope="module")
def usual(tmp_path_factory):
    """The library's figures, with no service in the way."""
    (path := tmp_path_factory.mktemp("usual") / "tape.csv").write_text(TAPE)
    runs = (simulate(read_portfolio(path), **spec) for spec in (SMALL, MEDIUM))
    small, medium = (figures(each.model_dump(mode="json")) for each in runs)
    return SimpleNamespace(small=small, medium=medium)


def running(kind, folder, **settings):
    with kind(folder, **SETTINGS, **LIMITS, **settings) as site:
        site.tape = upload(site.client, TAPE)
        site.run = partial(start, site.client, site.tape)
        site.first = site.ended(site.run(**SMALL))
        yield site


@pytest.fixture(scope="module")
def one_laptop(usual, tmp_path_factory):
    yield from running(Laptop, tmp_path_factory.mktemp("laptop"), short_job_seconds=1)


@pytest.fixture(scope="module")
def one_stack(usual, tmp_path_factory):
    yield from running(Compose, tmp_path_factory.mktemp("stack"), **UNSHARED)


def left_whole(site, usual):
    yield site
    assert result(site, site.run(**SMALL)) == usual.small
    assert answer(site.client.get(f"/portfolios/{site.tape['id']}")) == site.tape
    assert answer(site.client.get(f"/simulations/{site.first['id']}")) == site.first
    assert count(site, Job, Job.status.in_(["queued", "running"]), Job.parent_id.is_(None)) == 0
    site.check_stored_files()


@pytest.fixture
def laptop(one_laptop, usual):
    yield from left_whole(one_laptop, usual)
    with one_laptop.database() as session:
        assert session.scalar(text("PRAGMA integrity_check")) == "ok"
    assert "Traceback" not in one_laptop.log


@pytest.fixture
def stack(one_stack, usual):
    yield from left_whole(one_stack, usual)
    assert one_stack.password not in one_stack.log


@pytest.fixture(params=["laptop", "stack"])
def site(request):
    return request.getfixturevalue(request.param)


def result(site, path):
    run = site.ended(path)
    assert run["status"] == "succeeded", run["error"]
    return figures(run["result"])


def count(site, table, *conditions):
    with site.database() as session:
        return session.scalar(select(func.count(table.id)).where(*conditions))


def endless(site):
    path = site.run(**ENDLESS)
    wait_for(lambda: site.job(path).progress, "progress")
    return path


def cancel(site, path):
    assert answer(site.client.post(f"{path}/cancel"))["status"] == "cancelled"


def temporary_files(site):
    return [each for each in site.folder.glob("*/*") if each.name != "data"]


def test_a_killed_worker_s_run_gives_the_usual_result(site, usual):
    with site.frozen_in_mid_job(partial(site.run, **MEDIUM)) as path:
        kill(site.workers())
    assert result(site, path) == usual.medium
    assert (site.job(path).attempt, site.job(path).crashes) == (2, 1)


def test_a_killed_worker_s_import_is_stored_once_and_leaves_no_copy(site):
    def send():
        nonlocal name
        name = secrets.token_hex(4)
        queued = answer(send_file(site.client, "/portfolios", LARGE_FILE, name=name), 202)
        return f"/jobs/{queued['id']}"

    name = None
    with site.frozen_in_mid_job(send) as path:
        kill(site.workers())
    stored = answer(site.client.get(f"/portfolios/{site.ended(path)['output']['portfolio_id']}"))
    assert (stored["summary"]["exposure"], site.job(path).attempt) == (5 * 20_000, 2)
    assert count(site, StoredPortfolio, StoredPortfolio.name == name) == 1
    wait_for(lambda: not temporary_files(site), "the copies of the file to go")


def test_a_job_that_keeps_killing_its_worker_is_given_up(site):
    path = site.run(**ENDLESS)
    for attempt in 1, 2, 3:
        wait_for(lambda: site.job(path).attempt == attempt, "the next try")  # noqa: B023
        kill(site.workers())
    assert "stopped 3 times" in site.ended(path)["error"]["detail"]
    assert site.job(path).attempt == 3


def test_a_run_survives_the_loss_of_its_workers_whole_machine(stack, usual):
    with stack.frozen_in_mid_job(partial(stack.run, **MEDIUM)) as path:
        kill([stack.supervisor(), *stack.workers()])
    stack.restart_workers()
    assert result(stack, path) == usual.medium
    assert stack.job(path).attempt == 2


def test_everything_survives_a_killed_server(laptop, usual):
    with laptop.frozen_in_mid_job(partial(laptop.run, **MEDIUM)) as path:
        waiting = [laptop.run(**SMALL) for _ in range(2)]
        kill(laptop.everything())
    assert laptop.job(path).status == "running"
    old_link = {"token": laptop.server.wait_for_output(r"(?<=/sign-in#)\S+")}
    laptop.start_server()
    assert [result(laptop, each) for each in (path, *waiting)] == [usual.medium, *[usual.small] * 2]
    assert laptop.job(path).crashes == 1
    problem(laptop.client.post("/session", json=old_link), 401)


def test_a_cancelled_job_is_stopped_even_if_its_worker_does_not_listen(site):
    path, stuck = endless(site), site.workers()
    for each in stuck:
        each.suspend()
    cancel(site, path)
    wait_for(lambda: any(map(has_ended, stuck)), "the worker to be replaced")
    (idle,) = (each for each in stuck if not has_ended(each))
    idle.resume()
    assert (site.ended(path)["result"], site.job(path).crashes) == (None, 0)


def test_short_jobs_pass_long_ones_and_a_full_queue_refuses_more(site, usual):
    first, second = endless(site), site.run(**ENDLESS)
    assert result(site, site.run(**SMALL)) == usual.small
    assert [site.job(each).status for each in (first, second)] == ["running", "queued"]

    others = [site.run(**ENDLESS) for _ in range(LIMITS["max_queued_jobs"] - 1)]
    before = count(site, Job, Job.parent_id.is_(None)), count(site, Blob)
    refusals = (
        site.client.post("/simulations", json={"portfolio_id": site.tape["id"]}),
        send_file(site.client, "/portfolios", LARGE_FILE),
    )
    assert all("The queue is full: 5 " in problem(each, 429)["detail"] for each in refusals)
    assert (count(site, Job, Job.parent_id.is_(None)), count(site, Blob)) == before
    for path in *others, second, first:
        cancel(site, path)


def test_a_short_job_that_overruns_makes_way(laptop, usual):
    first, misjudged = endless(laptop), laptop.run(**ENDLESS)
    with laptop.database.begin() as session:
        session.get(Job, laptop.job(misjudged).id).lane = "short"
    assert result(laptop, laptop.run(**SMALL)) == usual.small
    job = laptop.job(misjudged)
    assert (job.status, job.lane, job.attempt, job.crashes) == ("queued", "long", 1, 0)
    for path in misjudged, first:
        cancel(laptop, path)


def test_jobs_are_accepted_while_redis_is_down_and_run_when_it_is_back(stack, usual):
    with stack.frozen_in_mid_job(partial(stack.run, **MEDIUM)) as under_way:
        stack.redis.crash()
    accepted = stack.run(**SMALL)
    assert result(stack, under_way) == usual.medium
    assert (stack.job(accepted).status, stack.health("api").returncode) == ("queued", 0)
    unwell = stack.health("worker")
    assert (unwell.returncode, "the broker at" in unwell.stderr) == (2, True)
    assert stack.password not in unwell.stderr
    stack.redis.start()
    assert result(stack, accepted) == usual.small
    assert [stack.job(each).attempt for each in (under_way, accepted)] == [1, 1]


@pytest.mark.parametrize("how", ["flushed", "restarted"])
def test_messages_that_redis_loses_are_sent_again(stack, usual, how):
    with stack.frozen_in_mid_job(partial(stack.run, **MEDIUM)) as under_way:
        waiting = [stack.run(**SMALL) for _ in range(4)]
        wait_for(lambda: all(stack.job(each).dispatched_at for each in waiting), "the messages")
        assert stack.redis.client.llen(QUEUES["short"])
        if how == "flushed":
            stack.redis.client.flushall()
        else:
            stack.redis.crash()
            stack.redis.start()
    assert result(stack, under_way) == usual.medium
    assert [result(stack, each) for each in waiting] == [usual.small] * 4
    assert {stack.job(each).attempt for each in (under_way, *waiting)} == {1}


def test_a_task_that_is_delivered_many_times_runs_once(stack, usual):
    queue = CeleryQueue(Settings(broker_url=stack.redis.url))
    with stack.frozen_in_mid_job(partial(stack.run, **MEDIUM)) as under_way:
        paths = [under_way, stack.run(**SMALL), f"/simulations/{stack.first['id']}"]
        for path in paths * 3:
            queue.send(stack.job(path).id, "short")
    queue.close()
    assert [result(stack, each) for each in paths] == [usual.medium, usual.small, usual.small]
    wait_for(lambda: not stack.redis.client.llen(QUEUES["short"]), "the messages to be taken")
    assert [stack.job(each).attempt for each in paths] == [1, 1, 1]


def test_work_goes_on_after_postgresql_crashes(stack, usual):
    with stack.frozen_in_mid_job(partial(stack.run, **MEDIUM)) as under_way:
        waiting = stack.run(**SMALL)
        stack.postgres.crash()
    try:
        refusal = stack.client.post("/simulations", json={"portfolio_id": stack.tape["id"]})
        assert "database cannot be reached" in problem(refusal, 503)["detail"]
        assert stack.health("api").returncode != 0
        stack.worker.wait_for_output("the database is out of reach")
    finally:
        stack.postgres.start()
    assert [result(stack, each) for each in (under_way, waiting)] == [usual.medium, usual.small]
    assert stack.job(under_way).crashes == 0


def test_an_upload_that_breaks_off_leaves_nothing(site):
    before = count(site, StoredPortfolio), count(site, Blob)
    request = site.client.build_request(
        "POST", "/portfolios", files={"file": ("a.csv", LARGE_FILE)}
    )
    head = "".join(f"{name}: {value}\r\n" for name, value in request.headers.items())
    body, seen = request.read(), site.server.log.count("POST /portfolios")
    with socket.create_connection(("127.0.0.1", site.port)) as connection:
        connection.sendall(f"POST /api/v1/portfolios HTTP/1.1\r\n{head}\r\n".encode())
        # At the end of a row, so that what did arrive would pass for a whole portfolio.
        connection.sendall(body[: body.index(b"\n", len(body) // 2) + 1])
    wait_for(lambda: site.server.log.count("POST /portfolios") > seen, "the request to end")
    assert (count(site, StoredPortfolio), count(site, Blob)) == before
    assert temporary_files(site) == []


def limit_file_size(processes, size=psutil.RLIM_INFINITY if sys.platform == "linux" else None):
    """To these processes the disk is then full: a write beyond that size fails."""
    for each in processes:
        each.rlimit(psutil.RLIMIT_FSIZE, (size, psutil.RLIM_INFINITY))


@on_linux
def test_on_a_full_disk_nothing_is_half_stored_and_work_goes_on_afterwards(laptop, usual):
    before = count(laptop, StoredPortfolio), count(laptop, Blob)
    try:
        with laptop.frozen_in_mid_job(partial(laptop.run, **MEDIUM)) as under_way:
            limit_file_size(laptop.everything(), 1)
        refusals = (
            send_file(laptop.client, "/portfolios", TAPE),
            send_file(laptop.client, "/portfolios", LARGE_FILE),
            laptop.client.post("/simulations", json={"portfolio_id": laptop.tape["id"]}),
        )
        assert all("disk is full" in problem(each, 507)["detail"] for each in refusals)
        assert answer(laptop.client.get(f"/portfolios/{laptop.tape['id']}")) == laptop.tape
        assert laptop.job(under_way).status == "running"
    finally:
        limit_file_size(laptop.everything())
    assert result(laptop, under_way) == usual.medium
    assert (count(laptop, StoredPortfolio), count(laptop, Blob)) == before


@on_linux
def test_a_job_whose_worker_has_no_room_fails_clearly(stack):
    before = count(stack, StoredPortfolio), count(stack, Blob)
    limit_file_size(stack.workers(), 5_000_000)
    try:
        queued = answer(send_file(stack.client, "/portfolios", LARGE_FILE), 202)
        error = stack.ended(f"/jobs/{queued['id']}")["error"]
    finally:
        limit_file_size(stack.workers())
    assert (error["status"], "disk is full" in error["detail"]) == (507, True)
    assert (count(stack, StoredPortfolio), count(stack, Blob)) == before


@on_linux
def test_a_job_is_refused_for_its_memory_or_else_stopped_on_passing_the_limit(laptop):
    banks = "".join(f"B{number},100,0.01,inf\n" for number in range(20))
    stored, draws = upload(laptop.client, f"bank,exposure,pd,count\n{banks}"), 4_000_000
    refusal = laptop.client.post(
        "/simulations", json={"portfolio_id": stored["id"], "draws": draws}
    )
    assert "need about 7.3 GB" in problem(refusal, 413)["detail"]
    with laptop.database.begin() as session:  # Our own limit is the default, so this gets in.
        book = session.get(StoredPortfolio, stored["id"])
        path = f"/simulations/{simulation.submit(session, book, SimulationSpec(draws=draws)).id}"
    assert "on passing the 0.8 GB" in laptop.ended(path)["error"]["detail"]
    assert laptop.job(path).attempt == 1


def test_the_stack_is_healthy_and_its_workers_fit_without_a_shared_disk(stack):
    assert [stack.health(name).returncode for name in ("api", "worker")] == [0, 0]
    answer(send_file(stack.client, "/series", economies.as_csv(economies.economy())), 201)
    spec = {"kind": "var", "variables": ["gdp", "rate"], "lags": 1}
    assert ended(stack.client, "/models", {"name": "VAR", "spec": spec})["status"] == "succeeded"
    assert stack.server.process.children() == []
    assert list(stack.folder.glob("*/data")) == []


def test_what_sqlite_and_postgresql_could_do_differently(site):
    client = site.client
    problem(client.delete(f"/portfolios/{site.tape['id']}"), 409)
    assert [upload(client, bank="Å")["version"] for _ in range(2)] == [1, 2]
    for name, status in [("RÄNTA", 201), ("RÄNTA\0X", 422), (secrets.token_hex(2000), 422)]:
        answer(send_file(client, "/series", f"year,{name}\n2020,1\n2021,2\n"), status)
    assert answer(client.get("/series?search=ränta"))["total"] == 1


def test_workers_follow_a_killed_server_and_hand_their_jobs_back(one_laptop):
    """It comes last, which saves starting the server again."""
    path, others = endless(one_laptop), one_laptop.server.process.children(recursive=True)
    kill([one_laptop.server.process])
    wait_for(lambda: all(map(has_ended, others)), "the workers to stop")
    assert (one_laptop.job(path).status, one_laptop.job(path).crashes) == ("queued", 0)
