"""Two ways to call run_job: a pool of local processes, and Celery."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tailwatch.jobs.dispatcher import Workers
    from tailwatch.settings import Settings


def workers_for(settings: "Settings") -> "Workers":
    if settings.broker_url:
        from tailwatch_worker.celery_queue import CeleryQueue

        return CeleryQueue(settings)
    from tailwatch_worker.local_pool import LocalPool

    return LocalPool(settings)
