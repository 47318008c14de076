"""The replicas' memory over 50,000 varied requests."""

import random

import orjson
import psutil

from tests.deploy.stack import Stack

from . import updates
from .clients import drive
from .load import ROUTE
from .report import Report

REQUESTS, WARM_UP = 50_000, 10_000


def run(report: Report) -> None:
    with Stack() as stack:
        dragging = updates.replaying(updates.record(stack.url), _varied_link)
        masters = [psutil.Process(replica.process.pid) for replica in stack.replicas]
        workers = [worker for master in masters for worker in master.children()]
        sent, errors, sizes = 0, 0, []
        while sent < REQUESTS:
            for load in (
                drive(stack.url + ROUTE, dragging, 8, 8, None),
                drive(f"{stack.url}/api/v1/simulate", _scenario, 8, 3, None),
                drive(f"{stack.url}/api/v1/analyse", _scenario, 8, 1, None),
            ):
                sent, errors = sent + len(load.delays), errors + load.errors
            # It raises if a worker has been replaced, which would hide a leak.
            size = max(worker.memory_info().rss for worker in workers) / 1e6
            sizes += [size] if sent >= WARM_UP else []
        whole = sum(each.memory_full_info().pss for each in (masters[0], workers[0])) / 1e6
    report.figure("requests", sent / 1000, "k")
    report.at_most("errors", errors, 0)
    report.figure("a worker after 10,000 requests", sizes[0], "MB")
    report.figure("a worker at the end", sizes[-1], "MB")
    report.at_most("growth between the two", 100 * (sizes[-1] / sizes[0] - 1), 5, "%")
    report.figure("a whole replica, shared memory counted once", whole, "MB")


def _varied_link(client: int, count: int) -> bytes:
    view = random.choices(["explore", "plan", "analyse"], [96, 2, 2])[0]
    link = updates.any_slider(random.randrange(1000), count)
    return link + f"&view={view}&horizon={random.uniform(20, 400)}".encode()


def _scenario(_client: int, count: int) -> bytes:
    model, change = updates.any_slider(random.randrange(1000), count).decode().split("&")
    key, value = change.split("=")
    return orjson.dumps({"model": model.removeprefix("model="), "parameters": {key: float(value)}})
