"""A log line and Prometheus's figures for each request."""

import os
import time

from flask import Flask, Response, abort, g, request
from prometheus_client import (
    CONTENT_TYPE_PLAIN_0_0_4,
    CollectorRegistry,
    Counter,
    Histogram,
    generate_latest,
    multiprocess,
)

from .logs import log_request

_METHODS = {"GET", "HEAD", "POST", "OPTIONS"}
_BUCKETS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.15, 0.25, 0.5, 1, 2.5, 5, 10)


def register_monitoring(server: Flask) -> None:
    own = CollectorRegistry()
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

    @server.after_request
    def record(response: Response) -> Response:
        seconds = time.perf_counter() - g.get("began", time.perf_counter())
        # The route's pattern: a path or a query may hold a scenario, and has endless forms.
        route = request.url_rule.rule if request.url_rule else "other"
        method = request.method if request.method in _METHODS else "other"
        answered.labels(method, route, response.status_code).inc()
        durations.labels(route).observe(seconds)
        fields = {
            "method": method,
            "route": route,
            "status": response.status_code,
            "ms": round(1000 * seconds, 1),
            "bytes": response.content_length,
        }
        log_request(fields, g.get("fault"))
        return response

    @server.get("/metrics")
    def metrics() -> Response:
        # Not for whoever comes through a proxy, even one that was not told to keep them out.
        if request.script_root or "X-Forwarded-For" in request.headers:
            abort(404)
        registry = own
        # Gunicorn's workers each write their figures to this folder.
        if "PROMETHEUS_MULTIPROC_DIR" in os.environ:
            registry = CollectorRegistry()
            multiprocess.MultiProcessCollector(registry)
        return Response(generate_latest(registry), content_type=CONTENT_TYPE_PLAIN_0_0_4)
