"""Logs, readiness and metrics."""

import json
import logging
from contextlib import suppress
from functools import partial
from types import SimpleNamespace

import anyio
import httpx
import pytest
from prometheus_client.parser import text_string_to_metric_families
from pydantic import SecretStr
from sqlalchemy import create_engine, text

from tailwatch import logs
from tailwatch.api.app import create_app
from tailwatch.settings import Settings
from tailwatch.store import credentials
from tailwatch.store.database import open_database
from tests.servers import wait_for
from tests.service import answer, ended, problem, send_file, upload

SCRAPER = {"Authorization": "Bearer for-prometheus-only"}


def logged(server, **fields):
    def matching():
        for line in server.log.splitlines():
            with suppress(ValueError):
                if fields.items() <= (entry := json.loads(line)).items():
                    return entry
        return None

    return wait_for(matching, fields)


def sample(response, name, **labels):
    assert response.status_code == 200, response.text
    samples = [s for each in text_string_to_metric_families(response.text) for s in each.samples]
    return sum(s.value for s in samples if s.name == name and labels.items() <= s.labels.items())


@pytest.fixture
def log_of_this_process(capsys):
    """Gives logging back to pytest afterwards."""
    loggers = [logging.getLogger(name) for name in ("", "tailwatch", "tailwatch_worker", "celery")]
    before = [(each.handlers[:], each.level) for each in loggers]
    yield lambda: capsys.readouterr().err
    logging.captureWarnings(False)
    for each, (handlers, level) in zip(loggers, before, strict=True):
        each.handlers = handlers
        each.setLevel(level)


@pytest.fixture
def own(tmp_path):
    """An app in this process, whose database a test may break."""
    database = open_database(Settings(data_dir=tmp_path, database_url=None))
    app = create_app(database, lambda: None)
    app.state.metrics_token = SecretStr("for-prometheus-only")
    client = httpx.AsyncClient(transport=httpx.ASGITransport(app), base_url="http://127.0.0.1")
    return SimpleNamespace(
        get=lambda path, **more: anyio.run(partial(client.get, path, **more))
    ), database


def test_requests_and_jobs_are_logged_without_secrets_or_data(server, client):
    response = client.get("/mappings/Hemlig?x=Hemlig", headers={"X-Request-ID": "from-proxy.1"})
    assert response.headers["X-Request-ID"] == "from-proxy.1"
    entry = logged(server, request_id="from-proxy.1")
    assert (entry["method"], entry["status"], entry["caller"]) == ("GET", 422, "analyst")
    assert entry["route"] == "/mappings/{name}"
    assert " " not in client.get("/jobs", headers={"X-Request-ID": "a b"}).headers["X-Request-ID"]

    problem(send_file(client, "/portfolios", "exposure,pd\nHemlig,0.1\n", "Hemlig.csv"))
    ended(client, "/simulations", {"portfolio_id": upload(client)["id"], "draws": 2000})
    job = answer(client.get("/jobs"))["items"][0]
    entry = logged(server, job_id=job["id"], message="job ended")
    assert (entry["process"], entry["status"]) == ("worker", "succeeded")
    for secret in ("Hemlig", client.headers["Authorization"].split()[1], server.token):
        assert secret not in server.log


@pytest.mark.parametrize("log_format", ["json", "text"])
def test_secrets_in_an_error_are_hidden(log_of_this_process, log_format):
    url = "postgresql://me:long%40password@127.0.0.1/db"
    logs.configure(Settings(database_url=url, log_format=log_format), "server")
    secrets = [url, "long@password", "tw_" + "s" * 43, "redis://:short@127.0.0.1"]
    try:
        raise RuntimeError(" and ".join(secrets))
    except RuntimeError:
        logging.getLogger("a.library").exception("with %s", secrets)
    said = log_of_this_process()
    assert "RuntimeError: *** and *** and tw_*** and redis://:***@127.0.0.1" in said
    assert not any(each in said for each in ("password", "sss", "short"))


def test_a_fault_is_found_in_the_log_by_the_answer_s_id(own, log_of_this_process):
    client, database = own
    logs.configure(Settings(log_format="json", log_level="error"), "server")
    with database.begin() as session:
        token = credentials.issue(session, kind="token", name="a", role="analyst")
        session.execute(text("DROP TABLE presets"))
    response = client.get("/api/v1/mappings", headers={"Authorization": f"Bearer {token}"})
    assert "presets" not in problem(response, 500)["detail"]
    entry = json.loads(log_of_this_process())
    assert entry["request_id"] == response.headers["X-Request-ID"]
    assert "presets" in entry["exc_info"]


def test_readiness_and_metrics_follow_the_database(own, tmp_path):
    client, database = own
    assert answer(client.get("/api/v1/ready")) == {"status": "ready"}
    assert sample(client.get("/metrics", headers=SCRAPER), "tailwatch_database_up") == 1
    problem(client.get("/api/v1/portfolios", headers=SCRAPER), 401)
    with database.begin() as session:
        session.execute(text("UPDATE alembic_version SET version_num = 'later'"))
    assert "schema" in problem(client.get("/api/v1/ready"), 503)["detail"]

    database.configure(bind=create_engine(f"sqlite:///{tmp_path}/gone/database"))
    assert "does not answer" in problem(client.get("/api/v1/ready"), 503)["detail"]
    answer(client.get("/api/v1/health"))
    metrics = client.get("/metrics", headers=SCRAPER)
    assert "tailwatch_database_up 0.0" in metrics.text
    assert sample(metrics, "tailwatch_http_requests_total", route="/ready", status="503") == 2


def test_metrics_count_requests_and_jobs_for_admins_only(server, client, new_client):
    address, admin = f"{server.url}/metrics", new_client("admin")
    problem(client.get(address), 403)
    problem(client.get(address, headers=SCRAPER), 401)
    before = admin.get(address)
    run = ended(client, "/simulations", {"portfolio_id": upload(client)["id"], "draws": 2000})
    after = admin.get(address)
    for name, labels in [
        ("tailwatch_http_requests_total", {"route": "/simulations", "status": "202"}),
        ("tailwatch_http_request_duration_seconds_count", {"route": "/portfolios"}),
    ]:
        assert sample(after, name, **labels) == sample(before, name, **labels) + 1
    done = {"kind": "simulation", "status": "succeeded"}
    assert sample(after, "tailwatch_jobs", **done) > sample(before, "tailwatch_jobs", **done)
    assert sample(after, "tailwatch_recent_job_seconds", kind="simulation") > 0
    assert run["id"] not in after.text
