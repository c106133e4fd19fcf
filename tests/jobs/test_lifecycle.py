import io
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import timedelta

import pytest
from sqlalchemy import select, update

from tailwatch.jobs import admission, costs, lifecycle, portfolio_import, runner
from tailwatch.jobs.context import Context
from tailwatch.jobs.dispatcher import Dispatcher
from tailwatch.jobs.failures import UNEXPECTED, BusyError
from tailwatch.spec import Spec
from tailwatch.store import presets, uploads
from tailwatch.store.database import open_database, settings_of
from tailwatch.store.tables import DEFAULT_WORKSPACE, Job, Preset, now
from tests.servers import wait_for
from tests.service import long_tape


@pytest.fixture
def database(settings_of_either_database):
    opened = open_database(settings_of_either_database)
    yield opened
    opened.kw["bind"].dispose()


@pytest.fixture
def job_id(database):
    with database.begin() as session:
        return lifecycle.submit(session, DEFAULT_WORKSPACE, "test", Spec()).id


def state(database, job_id):
    with database() as session:
        return session.get(Job, job_id), session.scalars(select(Preset)).all()


def save(session):
    presets.save(session, DEFAULT_WORKSPACE, "mapping", "outcome", {})
    return {"saved": True}


def abandon(database):
    with database.begin() as session:
        session.execute(update(Job).values(lease_until=now() - timedelta(seconds=1)))
        lifecycle.recover_abandoned(session)


def test_a_job_that_is_announced_many_times_runs_once(database, job_id, monkeypatch):
    runs = []
    monkeypatch.setitem(runner.KINDS, "test", lambda *_: runs.append(1) or save)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: runner.run_job(database, job_id), range(8)))
    job, saved = state(database, job_id)
    assert (runs, job.status, job.output, len(saved)) == ([1], "succeeded", {"saved": True}, 1)


@pytest.mark.parametrize("meanwhile", ["cancelled", "running"])
def test_a_worker_that_has_lost_its_job_stores_nothing(database, job_id, monkeypatch, meanwhile):
    def work(*_):
        if meanwhile == "running":
            abandon(database)
        with database.begin() as session:
            if meanwhile == "running":
                assert lifecycle.claim(session, job_id).attempt == 2
            else:
                lifecycle.cancel(session, session.get(Job, job_id))
        return save

    monkeypatch.setitem(runner.KINDS, "test", work)
    runner.run_job(database, job_id)
    job, saved = state(database, job_id)
    assert (job.status, job.output, saved) == (meanwhile, None, [])


def test_a_fault_while_saving_keeps_nothing_and_shows_no_detail(database, job_id, monkeypatch):
    def breaking(session):
        save(session)
        raise RuntimeError("confidential")

    monkeypatch.setitem(runner.KINDS, "test", lambda *_: breaking)
    runner.run_job(database, job_id)
    job, saved = state(database, job_id)
    assert (job.status, job.error["detail"], saved) == ("failed", UNEXPECTED, [])


def test_a_job_that_keeps_killing_its_worker_is_given_up(database, job_id):
    statuses = []
    for _ in range(3):
        with database.begin() as session:
            lifecycle.claim(session, job_id)
            lifecycle.recover_abandoned(session)  # A lease that holds is left alone.
        assert state(database, job_id)[0].status == "running"
        abandon(database)
        statuses.append(state(database, job_id)[0].status)
    assert statuses == ["queued", "queued", "failed"]
    assert "stopped 3 times" in state(database, job_id)[0].error["detail"]


def test_a_job_is_announced_once_the_broker_is_back(database, job_id, caplog):
    class Flaky:
        sent = None

        def send(self, job_id, lane):
            if self.sent is None:
                self.sent = []
                raise ConnectionError("redis://:password@host")
            self.sent.append(job_id)

        def tend(self, *_):
            pass

        close = has_lost_messages = tend

    broker = Flaky()
    dispatcher = Dispatcher(database, broker)
    dispatcher.start()
    wait_for(lambda: dispatcher.wake() or state(database, job_id)[0].dispatched_at, "the message")
    dispatcher.stop()
    assert broker.sent == [job_id]
    assert "ConnectionError" in caplog.text
    assert "password" not in caplog.text


def test_requests_at_the_same_moment_cannot_overfill_the_queue(database):
    settings_of(database()).max_queued_jobs = 3

    def ask(_):
        with suppress(BusyError), database.begin() as session:
            return admission.admit(session, DEFAULT_WORKSPACE, "test", Spec(), costs.of_file(0))

    with ThreadPoolExecutor(6) as pool:
        assert len(list(filter(None, pool.map(ask, range(12))))) == 3


def test_an_import_reports_rising_progress(database):
    staged = uploads.stage(database, DEFAULT_WORKSPACE, io.BytesIO(long_tape().encode()), "a.csv")
    shares = []
    context = Context(database, DEFAULT_WORKSPACE, shares.append)
    portfolio_import.run(context, {"upload_id": staged.id, "portfolio": {"name": "a"}})
    assert shares == sorted(shares)
    assert len({share for share in shares if 0 < share < 1}) > 3
