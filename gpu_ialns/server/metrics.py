"""The server's figures, for Prometheus. No label has a value that a client chooses."""

from collections.abc import Mapping
from typing import Any, get_args

from prometheus_client import (
    CollectorRegistry,
    Counter,
    Gauge,
    Histogram,
    ProcessCollector,
    generate_latest,
)

from gpu_ialns.server.jobs.jobs import Jobs
from gpu_ialns.server.jobs.store import Status
from gpu_ialns.server.request_log import Entry
from gpu_ialns.server.workers import Workers

MEDIA_TYPE = "text/plain; version=0.0.4; charset=utf-8"
BUCKETS = (0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300)  # seconds


class Metrics:
    def __init__(self, workers: Workers, jobs: Jobs) -> None:
        self._workers, self._jobs, self._registry = workers, jobs, CollectorRegistry()
        ProcessCollector(registry=self._registry)
        own: dict[str, Any] = {"namespace": "gpu_ialns", "registry": self._registry}
        self._requests = Counter("requests", "Requests.", ["method", "route", "status"], **own)
        self._seconds = Histogram(
            "request_seconds", "Time to the answer.", ["route"], buckets=BUCKETS, **own
        )
        self._queued = Gauge("queued", "Requests under way or waiting.", ["queue"], **own)
        self._processes = Gauge("workers", "Worker processes.", ["pool"], **own)
        self._roads = Gauge("roads_up", "Whether a road server answers.", ["profile"], **own)
        self._kept = Gauge("jobs", "Jobs that are kept.", ["status"], **own)
        self._kept_bytes = Gauge("jobs_bytes", "What the kept jobs count for.", **own)
        ended = Counter("jobs_ended", "Jobs that have ended.", ["status"], **own)
        jobs.on_end = lambda record: ended.labels(record.status).inc()

    def count(self, entry: Entry) -> None:
        self._requests.labels(entry.method, entry.route, entry.status).inc()
        self._seconds.labels(entry.route).observe(entry.seconds)

    async def text(self) -> bytes:
        workers, admission, statuses = self._workers, self._workers.admission, self._jobs.statuses()
        _set(self._roads, await workers.road_watch.answering())
        _set(self._queued, {"main": admission.queued, "other_servers": admission.aside})
        _set(self._processes, {"light": len(workers.light), "searcher": len(workers.searcher)})
        _set(self._kept, {status: statuses[status] for status in get_args(Status)})
        self._kept_bytes.set(self._jobs.size())
        return generate_latest(self._registry)


def _set(gauge: Gauge, values: Mapping[str, float]) -> None:
    for label, value in values.items():
        gauge.labels(label).set(value)
