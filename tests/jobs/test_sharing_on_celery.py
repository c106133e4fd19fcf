"""Two Celery workers share a run, on docker-compose.yml's stack."""

import os
import re

import pytest
from sqlalchemy import func, select

from tailwatch import read_portfolio, simulate
from tailwatch.store.tables import Job, JobPart
from tests.deployments import Compose
from tests.servers import wait_for
from tests.service import ENDLESS, answer, figures, long_tape, start, upload

pytestmark = pytest.mark.skipif(os.name != "posix", reason="Redis does not run on Windows")
SETTINGS = {"workers": 2, "short_workers": 0, "threads": 1, "sweep_seconds": 0.1}
TAPE = long_tape(2000)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Compose(tmp_path_factory.mktemp("stack"), **SETTINGS, share_above_seconds=0.2) as running:
        running.tape = upload(running.client, TAPE)
        yield running
    assert "Traceback" not in running.log


def count(site, table, *which):
    with site.database() as session:
        return session.scalar(select(func.count()).select_from(table).where(*which))


def assisting(site):
    return count(site, Job, Job.kind == "assist", Job.status == "running", Job.progress > 0)


def test_an_assistant_is_unseen_makes_way_and_stops_with_its_job(site):
    endless = start(site.client, site.tape, **ENDLESS)
    wait_for(lambda: assisting(site), "an assistant")
    assert [each["kind"] for each in answer(site.client.get("/jobs"))["items"]] == ["simulation"]
    assert site.ended(start(site.client, site.tape, draws=500))["status"] == "succeeded"
    wait_for(lambda: assisting(site), "the assistant to come back")
    assert answer(site.client.post(f"{endless}/cancel"))["status"] == "cancelled"
    wait_for(lambda: not count(site, JobPart), "the parts to go")
    assert not count(site, Job, Job.kind == "assist")


def test_two_workers_give_the_librarys_bits(site, tmp_path):
    for draws in 60_000, 240_000, 960_000:  # A run can be over before the other worker comes.
        path = start(site.client, site.tape, draws=draws, seed=3)
        run = site.ended(path)
        assert run["status"] == "succeeded", run["error"]
        if helped := re.search(rf"job {site.job(path).id} took [1-9]", site.log):
            break
    assert helped, site.log
    (tmp_path / "tape.csv").write_text(TAPE)
    alone = simulate(read_portfolio(tmp_path / "tape.csv"), draws=draws, seed=3)
    assert figures(run["result"]) == figures(alone.model_dump(mode="json"))
