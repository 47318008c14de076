"""A log line and Prometheus's metrics for each request."""

import os
import time
from functools import partial

from flask import Flask, Response, abort, g, has_app_context, request
from prometheus_client import (
    CONTENT_TYPE_PLAIN_0_0_4,
    CollectorRegistry,
    Counter,
    Histogram,
    generate_latest,
)

from ..process.logs import log_request
from ..process.metric_files import FOLDER_VARIABLE, MetricFiles, summed_metrics

#: A list under this name in a request's environment gets a function that records it again.
RECORDERS_KEY = "epidial.record"
_METHODS = {"GET", "HEAD", "POST", "OPTIONS"}
_FROM_A_PROXY = ("X-Forwarded-For", "X-Forwarded-Host", "X-Real-IP", "Forwarded", "Via")
_BUCKETS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.15, 0.25, 0.5, 1, 2.5, 5, 10)


def register_monitoring(server: Flask) -> None:
    """Log, count and time each request, and serve the metrics at /metrics."""
    own, files = CollectorRegistry(), MetricFiles()
    answered = Counter(
        "epidial_requests", "Requests answered.", ["method", "route", "status"], registry=own
    )
    durations = Histogram(
        "epidial_request_duration_seconds",
        "Time to answer, without the wait for a worker.",
        ["route"],
        buckets=_BUCKETS,
        registry=own,
    )

    @server.before_request
    def start_clock() -> None:
        g.began = time.perf_counter()

    def record(method: str, route: str, status: int, size: int | None, seconds: float) -> None:
        if files.are_ready():
            answered.labels(method, route, status).inc()
            durations.labels(route).observe(seconds)
        milliseconds = round(1000 * seconds, 1)
        fields = {"method": method, "route": route, "status": status}
        fault = g.get("fault") if has_app_context() else None
        log_request(fields | {"ms": milliseconds, "bytes": size}, fault)

    @server.after_request
    def record_response(response: Response) -> Response:
        # The route's pattern: a path or a query may hold a scenario, and has endless forms.
        route = request.url_rule.rule if request.url_rule else "other"
        method = request.method if request.method in _METHODS else "other"
        record_it = partial(record, method, route, response.status_code, response.content_length)
        record_it(time.perf_counter() - g.get("began", time.perf_counter()))
        request.environ.get(RECORDERS_KEY, []).append(record_it)
        return response

    @server.get("/metrics")
    def metrics() -> Response:
        # Not for whoever comes through a proxy, even one that was not told to keep them out.
        if request.script_root or any(name in request.headers for name in _FROM_A_PROXY):
            abort(404)
        figures = summed_metrics() if FOLDER_VARIABLE in os.environ else generate_latest(own)
        return Response(figures, content_type=CONTENT_TYPE_PLAIN_0_0_4)
