"""Prometheus metrics. Those on jobs are read from the database, so they cover every worker."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta
from typing import get_args

from prometheus_client import CollectorRegistry, Counter, Histogram, Info, ProcessCollector
from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.registry import Collector
from sqlalchemy import func, select
from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.orm import Session

from tailwatch.api.waiting import JobWatch
from tailwatch.jobs.overview import ASKED_FOR
from tailwatch.jobs.runner import KINDS
from tailwatch.store.database import Database
from tailwatch.store.tables import Job, JobStatus, now
from tailwatch.version import __version__

BUCKETS = (0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 60)
RECENT = timedelta(hours=1)


class Metrics(Collector):
    def __init__(self, database: Database, watch: JobWatch) -> None:
        self._database, self._watch = database, watch
        self.registry = registry = CollectorRegistry()
        self._requests = Counter(
            "tailwatch_http_requests",
            "Requests answered.",
            ["method", "route", "status"],
            registry=registry,
        )
        self._seconds = Histogram(
            "tailwatch_http_request_duration_seconds",
            "Time to answer, for requests without `wait`.",
            ["method", "route"],
            buckets=BUCKETS,
            registry=registry,
        )
        Info("tailwatch", "The version.", registry=registry).info({"version": __version__})
        ProcessCollector(registry=registry)
        registry.register(self)

    def count(self, method: str, route: str, status: int, seconds: float | None) -> None:
        self._requests.labels(method, route, status).inc()
        if seconds is not None:
            self._seconds.labels(method, route).observe(seconds)

    def collect(self) -> Iterator[Metric]:
        yield GaugeMetricFamily(
            "tailwatch_http_requests_waiting", "Requests held by `wait`.", self._watch.waiting
        )
        try:
            with self._database() as session:
                of_jobs = [_by_status(session), _oldest_queued(session), _run_times(session)]
        except SQLAlchemyError:
            of_jobs = []
        yield GaugeMetricFamily("tailwatch_database_up", "1 if it answers.", int(bool(of_jobs)))
        yield from of_jobs


def _by_status(session: Session) -> Metric:
    query = select(Job.kind, Job.status, func.count()).where(ASKED_FOR)
    counts = {(kind, status): 0 for kind in KINDS for status in get_args(JobStatus)}
    for kind, status, count in session.execute(query.group_by(Job.kind, Job.status)):
        counts[kind, status] = count
    gauge = GaugeMetricFamily("tailwatch_jobs", "Jobs that are stored.", labels=["kind", "status"])
    for labels, count in counts.items():
        gauge.add_metric(labels, count)
    return gauge


def _oldest_queued(session: Session) -> Metric:
    since = session.scalar(
        select(func.min(Job.created_at)).where(ASKED_FOR, Job.status == "queued")
    )
    return GaugeMetricFamily(
        "tailwatch_oldest_queued_job_seconds",
        "The age of the oldest queued job, or 0.",
        (now() - since).total_seconds() if since else 0,
    )


def _run_times(session: Session) -> Metric:
    query = select(Job.kind, Job.started_at, Job.finished_at).where(
        ASKED_FOR, Job.status == "succeeded", Job.finished_at > now() - RECENT
    )
    seconds = defaultdict(list)
    for kind, started, finished in session.execute(query):
        if started and finished:
            seconds[kind].append((finished - started).total_seconds())
    gauge = GaugeMetricFamily(
        "tailwatch_recent_job_seconds",
        "The mean running time of the jobs that succeeded in the last hour.",
        labels=["kind"],
    )
    for kind, each in seconds.items():
        gauge.add_metric([kind], sum(each) / len(each))
    return gauge
