"""Jobs through Celery. A message holds only a job's id, and a repeated one does nothing."""

import logging
import os
import socket
from importlib import import_module

from celery import Celery, signals
from kombu.exceptions import OperationalError

from tailwatch import logs
from tailwatch.errors import InputError
from tailwatch.settings import Settings
from tailwatch.store.database import open_database
from tailwatch.store.tables import Lane
from tailwatch_worker.child import Child
from tailwatch_worker.supervisor import Supervisor

TASK = "tailwatch.run_job"
QUEUES: dict[Lane, str] = {"short": "tailwatch.short", "long": "tailwatch.long"}

log = logging.getLogger(__name__)


class CeleryQueue:
    """The server's end."""

    def __init__(self, settings: Settings) -> None:
        self._app = _celery(settings)

    def send(self, job_id: str, lane: Lane) -> None:
        self._app.send_task(TASK, [job_id], queue=QUEUES[lane], retry=False)

    def has_lost_messages(self, lane: Lane) -> bool:
        """A worker takes a message only when it is free, so one for a waiting job is in Redis."""
        with self._app.connection() as broker:
            broker.ensure_connection(max_retries=0)
            return not broker.default_channel.queue_declare(QUEUES[lane]).message_count

    def tend(self) -> None:
        """Celery's workers are started elsewhere."""

    def wait_until_warm(self, seconds: float) -> bool:
        return True

    def close(self) -> None:
        self._app.close()


def run_worker(settings: Settings) -> None:
    logs.configure(settings, "supervisor")
    _celery(settings).close()
    _check_database(settings)  # A wrong address fails now, not on each job.
    import_module("celery.apps.worker")  # Once, rather than after each fork.
    Supervisor(settings, take_from_broker).run()


def take_from_broker(child: Child) -> None:
    """Each process is a Celery worker of its own, since a pool cannot keep a place for a queue."""

    def run(job_id: str) -> None:
        try:
            child.run_job(job_id)
        except Exception:
            log.exception("job %s could not be ended", job_id)
            os._exit(1)  # Celery would carry on, with the job still held.

    app = _celery(child.settings)
    app.task(run, name=TASK)
    signals.setup_logging.connect(lambda **_: None, weak=False)  # Or Celery sets up its own.
    app.Worker(
        hostname=f"{child.lanes[-1]}-{os.getpid()}@{socket.gethostname()}",
        queues=[QUEUES[lane] for lane in child.lanes],
        pool_cls="solo",
        concurrency=1,
        loglevel="INFO",
        quiet=True,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    ).start()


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
        task_default_queue=QUEUES["long"],
        worker_prefetch_multiplier=1,
        worker_hijack_root_logger=False,
        worker_enable_remote_control=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_transport_options={"socket_connect_timeout": 3, "socket_timeout": 10},
    )
    return app
