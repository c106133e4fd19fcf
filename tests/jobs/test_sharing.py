"""Workers that share a run. Here they are threads, each with its own copy of the run."""

import io
import math
import threading
import time
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest
from sqlalchemy import delete, func, select, update

from tailwatch.analysis.run_spec import SimulationSpec
from tailwatch.analysis.stress.spec import StressSpec
from tailwatch.engine.run import one_blas_thread
from tailwatch.jobs import (
    assistants,
    exercise_request,
    fitting,
    lifecycle,
    overview,
    portfolio_import,
    simulation,
    stress,
    team,
)
from tailwatch.jobs.context import Context
from tailwatch.jobs.exercise_request import ExerciseRequest
from tailwatch.jobs.runner import run_job
from tailwatch.settings import Settings
from tailwatch.spec import Spec
from tailwatch.store import exercises, uploads
from tailwatch.store.database import connect, open_database
from tailwatch.store.job_parts import PLANS, Shelf
from tailwatch.store.tables import DEFAULT_WORKSPACE, Exercise, Job, JobPart, StoredPortfolio, now
from tests.analysis.test_stress import fitted
from tests.servers import PATIENCE_SECONDS, wait_for
from tests.service import figures

TAPE = "bank,sector,exposure,pd\n" + "".join(
    f"{'NS'[i % 2]},{('retail', 'building')[i % 3 % 2]},{100 + i % 91},0.0{1 + i % 9}\n"
    for i in range(200)
)


class Killed(BaseException):
    """Like kill -9, it leaves the job and its claims as they are."""


class Office:
    def __init__(self, folder):
        settings = Settings(data_dir=folder, database_url=None, broker_url=None)
        self.alone = open_database(settings)
        # Only its presence matters: nothing here connects to a broker.
        shared = {"broker_url": "redis://127.0.0.1", "share_above_seconds": 0}
        self.database = connect(Settings(data_dir=folder, database_url=None, **shared))
        staged = uploads.stage(self.alone, DEFAULT_WORKSPACE, io.BytesIO(TAPE.encode()), "a.csv")
        asked = {"upload_id": staged.id, "portfolio": {"name": "a"}}
        save = portfolio_import.run(Context(self.alone, DEFAULT_WORKSPACE), asked)
        with self.alone.begin() as session:
            self.book = save(session)["portfolio_id"]
            self.model = fitting.add_fitted(session, DEFAULT_WORKSPACE, "a", fitted())

    def submit(self, kind="small"):
        with self.alone.begin() as session:
            book = session.get(StoredPortfolio, self.book)
            if kind == "small":
                return simulation.submit(session, book, SimulationSpec(draws=2000, seed=3))
            if kind == "simulation":  # To a precision, so in several rounds.
                return simulation.submit(session, book, SimulationSpec(precision=0.001, seed=3))
            if kind == "stress test":
                spec = StressSpec(draws=3000, horizon=2, uncertainty={"outer": 40, "inner": 500})
                return stress.submit(session, book, session.merge(self.model), [None], spec)
            asked = ExerciseRequest(portfolio_ids=[self.book], draws=4000)
            return exercise_request.submit(session, self.alone, DEFAULT_WORKSPACE, asked)

    def outcome(self, run):
        with self.alone() as session:
            stored = session.get(type(run), run.id)
            assert stored.status == "succeeded", stored.error
            names = [each.name for each in stored.tables] if isinstance(stored, Exercise) else []
            tables = {name: exercises.table(self.alone, run.id, name).rows() for name in names}
            return repr((figures(stored.result), sorted(tables.items())))  # Every digit, and NaN.

    def on_one_worker(self, kind="small"):
        run = self.submit(kind)
        run_job(self.alone, run.job_id, threads=1)
        return self.outcome(run)

    def run_with_help(self, run):
        """With one other worker, who answers every call."""
        ended = threading.Event()

        def answer():
            while not ended.wait(0.05):
                for job in self.jobs(kind=assistants.KIND, status="queued"):
                    try:
                        run_job(self.database, job.id, threads=1)
                    except Killed:
                        return

        (helper := threading.Thread(target=answer, daemon=True)).start()
        try:
            run_job(self.database, run.job_id, threads=2)
            wait_for(lambda: not helper.is_alive() or not self.running(), "the assistant")
        finally:
            ended.set()
        helper.join()
        return self.jobs(parent_id=run.job_id)

    def jobs(self, **which):
        with self.alone() as session:
            return session.scalars(select(Job).filter_by(**which).order_by(Job.created_at)).all()

    def running(self):
        return self.jobs(kind=assistants.KIND, status="running")

    def parts(self, *which):
        with self.alone() as session:
            return session.scalar(select(func.count()).select_from(JobPart).where(*which))

    def sweep(self):
        with self.alone.begin() as session:
            assistants.tend(session)


@pytest.fixture(scope="module")
def furnished(tmp_path_factory):
    with one_blas_thread():  # Or the threads would restore one another's limits in any order.
        yield Office(tmp_path_factory.mktemp("data"))


@pytest.fixture(scope="module")
def expected(furnished):
    return furnished.on_one_worker()


@pytest.fixture
def office(furnished, monkeypatch):
    monkeypatch.setattr(team, "MOST_BYTES_PER_SECOND", math.inf)
    monkeypatch.setattr(team, "POLL_SECONDS", 0.1)
    yield furnished
    with furnished.alone.begin() as session:
        session.execute(update(Job).where(overview.UNFINISHED).values(status="cancelled"))
    furnished.sweep()


def hold_back_leader(monkeypatch, until=lambda: False):
    """After its first parts of a stage it leaves the rest to others, whoever is faster."""
    claim, begun, deadline = Shelf.claim, set(), time.monotonic() + PATIENCE_SECONDS

    def modestly(shelf, session, *, most, seconds):
        if threading.current_thread() is threading.main_thread() and not until():
            assert time.monotonic() < deadline, "nobody came to help"
            most = 0 if shelf in begun else most
            begun.add(shelf)
        return claim(shelf, session, most=most, seconds=seconds)

    monkeypatch.setattr(Shelf, "claim", modestly)


@pytest.mark.parametrize("kind", ["simulation", "stress test", "exercise"])
def test_two_workers_give_the_bits_of_one(office, monkeypatch, kind):
    alone, run = office.on_one_worker(kind), office.submit(kind)
    assert office.parts() == 0
    hold_back_leader(monkeypatch, until=lambda: office.jobs(status="failed"))
    first, *_ = office.run_with_help(run)
    assert office.outcome(run) == alone
    assert first.status == "succeeded", first.error
    assert first.output["parts"] > office.parts(JobPart.shelf != PLANS) / 2
    assert office.parts(JobPart.shelf == PLANS) > 1
    office.sweep()
    assert (office.parts(), office.jobs(kind=assistants.KIND)) == (0, [])


def test_the_part_of_an_assistant_that_dies_is_done_again(office, monkeypatch, expected):
    do, lost = team.Assistant._do, []

    def die_in_third(self, shelf, parts, *rest):
        if self.parts_done == 2:
            lost.extend(parts)
            raise Killed
        do(self, shelf, parts, *rest)

    monkeypatch.setattr(team.Assistant, "_do", die_in_third)
    monkeypatch.setattr(team, "LEAST_PATIENCE_SECONDS", 0.2)
    hold_back_leader(monkeypatch, until=lambda: lost)
    office.run_with_help(run := office.submit())
    assert lost
    assert office.outcome(run) == expected


def test_a_worker_that_is_off_by_one_bit_is_kept_out(office, monkeypatch, expected, caplog):
    share = team.Assistant.share

    def on_another_processor(self, tasks, threads):
        def do(number):
            loss, *rest = tasks.do(number)
            return [np.nextafter(loss, np.inf), *rest]

        return share(self, replace(tasks, do=do), threads)

    monkeypatch.setattr(team.Assistant, "share", on_another_processor)
    hold_back_leader(monkeypatch, until=lambda: len(office.jobs(status="failed")) >= 3)
    called = office.run_with_help(run := office.submit())
    assert office.outcome(run) == expected
    assert 3 <= len(called) <= 5  # Two more may be called while the third is at work.
    assert "its versions or its processor differ" in caplog.text


@pytest.mark.parametrize("is_alike", [True, False])
def test_a_job_that_starts_again_keeps_its_parts_only_on_a_like_worker(
    office, monkeypatch, expected, caplog, is_alike
):
    do, run = team.Leader._do, office.submit()

    def die_after_ten(self, *arguments):
        if self.parts_done == 10:
            raise Killed
        do(self, *arguments)

    with monkeypatch.context() as first_attempt:
        first_attempt.setattr(team.Leader, "_do", die_after_ten)
        first_attempt.setattr(team, "LEAST_PATIENCE_SECONDS", 0)
        if not is_alike:
            first_attempt.setattr(team, "__version__", "0")
        with pytest.raises(Killed):
            run_job(office.database, run.job_id, threads=1)
    with office.alone.begin() as session:
        lifecycle.record_crash(session, session.get(Job, run.job_id))
    office.sweep()
    with caplog.at_level("INFO", "tailwatch"):
        run_job(office.database, run.job_id, threads=2)
    assert office.outcome(run) == expected
    assert f"took {10 if is_alike else 0} of" in caplog.text


def test_a_short_run_calls_nobody(office, expected):
    usual = Settings(database_url=str(office.alone.kw["bind"].url), broker_url="redis://127.0.0.1")
    run = office.submit()
    run_job(connect(usual.model_copy(update={"share_above_seconds": 3600})), run.job_id)
    assert office.outcome(run) == expected
    assert (office.parts(JobPart.shelf != PLANS), office.jobs(kind=assistants.KIND)) == (0, [])


@pytest.fixture
def busy(office):
    """A running job, whose calls three workers have answered and four have not."""
    with office.alone.begin() as session:
        job = lifecycle.claim(session, lifecycle.submit(session, DEFAULT_WORKSPACE, "a", Spec()).id)
        for answered in True, True, False, False:
            assistants.call(session, job=job, free_parts=1000)
            calls = select(Job.id).filter_by(parent_id=job.id, status="queued")
            for call in session.scalars(calls).all() if answered else ():
                lifecycle.claim(session, call)
    assert [each.status for each in office.jobs(parent_id=job.id)] == ["running"] * 3 + [
        "queued"
    ] * 4
    return job


@pytest.mark.parametrize("end", ["cancel", "delete"])
def test_assistants_are_unseen_and_stop_with_their_job(office, busy, end):
    office.sweep()
    assistant, *_ = office.running()
    with office.alone.begin() as session:
        assert list(overview.unfinished(session)[DEFAULT_WORKSPACE]) == [busy.id]
        assert lifecycle.renew(session, assistant, 0.5)
        if end == "cancel":
            lifecycle.cancel(session, session.get(Job, busy.id))
        else:
            session.execute(delete(Job).filter_by(id=busy.id))
    office.sweep()
    with office.alone.begin() as session:
        assert not lifecycle.renew(session, assistant, 0.5)
    assert office.jobs(kind=assistants.KIND) == []


def test_one_assistant_leaves_for_each_job_that_finds_no_worker(office, busy, monkeypatch):
    monkeypatch.setattr(assistants, "LEAVING", timedelta(hours=1))
    before, waiting = office.running(), office.submit()
    office.sweep()
    assert len(office.running()) == 3  # An idle worker may yet take it.
    with office.alone.begin() as session:
        session.get(Job, waiting.job_id).dispatched_at = now() - 2 * assistants.PICK_UP
    for _ in range(2):
        office.sweep()
        with office.alone.begin() as session:
            assistants.call(session, job=busy, free_parts=1000)
    assert len(office.running()) == 2
    assert before[0].id in {each.id for each in office.running()}
    assert [each.id for each in office.jobs(status="queued")] == [waiting.job_id]
