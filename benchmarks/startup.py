"""Time from a warm start to healthy, and a worker's memory after use."""

import json
import statistics
import time
import urllib.request

import psutil

import models
from tests.harness import GUNICORN, Server, fetch

from .report import Report


def run(report: Report) -> None:
    with Server(GUNICORN, environment={"EPIDIAL_HOST": "127.0.0.1"}) as server:
        for model in models.list_models():
            for horizon in range(100, 36500, 2000):
                body = json.dumps({"model": model.id, "horizon": horizon}).encode()
                fetch(urllib.request.Request(f"{server.url}/api/v1/simulate", body))
        workers = psutil.Process(server.process.pid).children()
        memory = max(worker.memory_info().rss for worker in workers) / 1e6
    starts = []
    for _start in range(3):
        began = time.perf_counter()
        with Server():
            starts.append(time.perf_counter() - began)
    report.at_most("warm start to healthy", statistics.median(starts), 5, "s")
    report.at_most("a gunicorn worker's memory after 95 solves", memory, 400, "MB")
