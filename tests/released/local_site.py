"""The service in this process, with no workers: the caller runs the queued jobs."""

from contextlib import contextmanager

from sqlalchemy import select

from tailwatch.api.app import create_app
from tailwatch.jobs.runner import run_job
from tailwatch.settings import Settings
from tailwatch.store.database import open_database
from tailwatch.store.tables import Job
from tests.in_process import DASHBOARD, connect
from tests.service import answer

ACCOUNT = {"name": "generated", "password": "for the tests alone"}


class Site:
    def __init__(self, folder):
        settings = Settings(data_dir=folder, database_url=None, broker_url=None)
        self.database = open_database(settings)
        self.engine = self.database.kw["bind"]
        self.client = connect(create_app(self.database, lambda: None, settings), DASHBOARD)

    def sign_in(self):
        answer(self.client.post("/session", json=ACCOUNT))

    @contextmanager
    def on(self, engine):
        """On another database for a while, since making an app is slow."""
        try:
            self.database.configure(bind=engine)
            self.sign_in()
            yield
        finally:
            self.database.configure(bind=self.engine)
            self.sign_in()

    def get(self, path):
        return answer(self.client.get(path))

    def ask(self, path, body=None):
        """A GET, or with a body a POST that stores nothing."""
        return self.get(path) if body is None else answer(self.client.post(path, json=body))

    def start(self, path, **body):
        return f"{path}/{answer(self.client.post(path, json=body), 202)['id']}"

    def finish(self, path):
        with self.database() as session:
            queued = session.scalars(select(Job.id).filter_by(status="queued")).all()
        for id in queued:
            run_job(self.database, id, threads=1)
        ended = self.get(path)
        assert ended["status"] == "succeeded", ended["error"]
        return ended
