import psutil
from sqlalchemy import update

from tailwatch.jobs.lifecycle import LEASE
from tailwatch.settings import Settings
from tailwatch.store.database import connect
from tailwatch.store.tables import Job, now
from tests.servers import Server, wait_for
from tests.service import ENDLESS, answer, figures, long_tape, problem, start, upload

ONE_WORKER = {"TAILWATCH_WORKERS": 1, "TAILWATCH_THREADS": 1}


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_everything_survives_a_killed_server_and_a_killed_worker(tmp_path):
    with Server(tmp_path, env=ONE_WORKER) as first:
        stored = upload(first.client, long_tape())
        done = start(first.client, stored, draws=1000)
        finished = first.wait_until_ended(done)
        running = start(first.client, stored, **ENDLESS)
        waiting = start(first.client, stored, draws=1000)
        wait_for(lambda: answer(first.client.get(running))["progress"], "progress")
        (worker,) = first.process.children()
        first.process.kill()
        wait_for(lambda: has_ended(worker), "the worker to follow its server")

    database = connect(Settings(data_dir=tmp_path, database_url=None))
    with database.begin() as session:  # Rather than wait for the lease to end.
        session.execute(
            update(Job).values(lease_until=now() - LEASE, progress=0.0).filter_by(status="running")
        )
    with Server(tmp_path, env=ONE_WORKER) as second, second.connect(first.token) as client:
        assert answer(client.get(f"/portfolios/{stored['id']}")) == stored
        assert answer(client.get(done)) == finished
        old_link = {"token": first.sign_in_link.partition("#")[2]}
        problem(client.post("/session", json=old_link), 401)

        wait_for(lambda: answer(client.get(running))["progress"], "the run to start again")
        (worker,) = second.process.children()
        worker.kill()
        client.post(f"{running}/cancel").raise_for_status()
        assert figures(second.wait_until_ended(waiting)["result"]) == figures(finished["result"])
        (worker,) = second.process.children()
        second.process.terminate()
        second.process.wait(60)
        assert has_ended(worker)
    assert "Traceback" not in second.log
