"""Jobs through Celery. A message holds only a job's id, and a repeated one does nothing."""

from functools import cache

from celery import Celery, signals
from kombu.exceptions import OperationalError

from tailwatch import logs
from tailwatch.errors import InputError
from tailwatch.jobs.runner import run_job
from tailwatch.settings import Settings
from tailwatch.store.database import Database, connect, open_database

TASK = "tailwatch.run_job"


class CeleryQueue:
    """The server's end."""

    def __init__(self, settings: Settings) -> None:
        self._app = _celery(settings)

    def send(self, job_id: str) -> None:
        self._app.send_task(TASK, [job_id], retry=False)

    def tend(self) -> None:
        """Celery's workers are started elsewhere."""

    def close(self) -> None:
        self._app.close()


def run_worker(settings: Settings) -> None:
    from tailwatch.engine.simulator import load_kernel

    app = _celery(settings)
    _check_database(settings)  # A wrong address fails now, not on each job.

    @cache
    def database() -> Database:
        return connect(settings)  # On first use, since a connection must not cross a fork.

    def run(job_id: str) -> None:
        run_job(database(), job_id, threads=settings.threads)

    app.task(run, name=TASK)
    signals.setup_logging.connect(lambda **_: logs.configure(settings, "worker"), weak=False)
    signals.worker_init.connect(lambda **_: load_kernel(), weak=False)
    arguments = ["--loglevel=INFO", "--without-gossip", "--without-mingle", "--without-heartbeat"]
    app.worker_main(["worker", f"--concurrency={settings.workers}", *arguments])


def check_connections(settings: Settings) -> None:
    with _celery(settings).connection() as broker:
        try:
            broker.ensure_connection(max_retries=0)
        except OperationalError as error:
            raise InputError(f"the broker at {broker.as_uri()} cannot be used: {error}") from None
    _check_database(settings)


def _check_database(settings: Settings) -> None:
    open_database(settings).kw["bind"].dispose()


def _celery(settings: Settings) -> Celery:
    url = settings.broker_url.get_secret_value() if settings.broker_url else ""
    if not url.startswith(("redis://", "rediss://", "redis+socket://")):
        raise InputError(
            "set TAILWATCH_BROKER_URL to a Redis address, such as redis://localhost:6379/0. "
            "Without it, `tailwatch serve` runs its own workers"
        )
    app = Celery("tailwatch", broker=url, set_as_current=False)
    app.conf.update(
        task_acks_late=True,
        task_ignore_result=True,
        task_default_queue="tailwatch",
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_transport_options={"socket_connect_timeout": 3, "socket_timeout": 10},
    )
    return app
