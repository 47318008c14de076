"""A model that the server has never seen: its first curves, a drag, and memory over many."""

import json
import statistics
import time
import urllib.request

import psutil
import roadrunner

import models
from components.link.packed_model import pack
from tests.components.calls import ROUTE, call
from tests.harness import Server, chromium, fetch
from tests.own_models import mixing_groups

from .drag import drag
from .report import Report

DEFINITIONS, WARM_UP = 2000, 500


def run(report: Report) -> None:
    with Server() as server:
        for name, size, limit in (("10", (2, 10), 1), ("60", (12, 228), 5)):
            texts = [mixing_groups(*size, beta=0.3 + each / 100) for each in range(5)]
            title = f"{name} compartments"
            report.at_most(f"{title}: first curves", _seconds(server, "api", texts[:3]), limit, "s")
            report.at_most(f"{title}: first page", _seconds(server, "page", texts[3:]), limit, "s")
            sbml, start = models.to_sbml(models.parse_model(texts[0])), time.perf_counter()
            roadrunner.RoadRunner(sbml).simulate(0, 200, 200)
            report.figure(f"{title}: libRoadRunner", time.perf_counter() - start, "s")
        _drags(report, server)
        sizes = []
        for count in range(DEFINITIONS):
            text = mixing_groups(1 + count % 3, count % 7, beta=0.3 + count / 1e4)
            _post(server, "page" if count % 2 else "api", text)
            sizes.append(psutil.Process(server.process.pid).memory_info().rss / 1e6)
    report.figure("the server after 500 definitions", sizes[WARM_UP], "MB")
    report.figure("the server after 2,000", sizes[-1], "MB")
    report.at_most("growth between the two", 100 * (sizes[-1] / sizes[WARM_UP] - 1), 5, "%")


def _drags(report: Report, server: Server) -> None:
    own = _link(mixing_groups(2, 10).replace("c = {", "Delta = {").replace("- c)", "- Delta)"))
    with chromium() as browser:
        rounds = [
            [
                drag(browser, f"{server.url}/?{link}", 0, (1366, 768)).redraws["chart-series"]
                for link in ("", own)
            ]
            for _round in range(3)
        ]
    ours, theirs = map(statistics.median, zip(*rounds, strict=True))
    report.figure("a drag of hbv-seir", ours, "/s")
    report.at_least("a drag of 10 compartments", theirs, 10, "/s")
    report.at_least("against hbv-seir", theirs / ours, 0.9, "×")


def _link(text: str) -> str:
    return f"model=groups&model.text={pack(text)}"


def _seconds(server: Server, way: str, texts: list[str]) -> float:
    """The slowest."""
    delays = []
    for text in texts:
        start = time.perf_counter()
        _post(server, way, text)
        delays.append(time.perf_counter() - start)
    return max(delays)


def _post(server: Server, way: str, text: str) -> None:
    route, body = "/api/v1/simulate", {"definition": text}
    if way == "page":
        route, body = ROUTE, call({"link": _link(text)})
    request = urllib.request.Request(
        server.url + route, json.dumps(body).encode(), {"Content-Type": "application/json"}
    )
    reply = fetch(request)
    # The page answers a refusal with its default model.
    if way == "page" and b'"link":null' in reply:
        raise RuntimeError("The page refused the model.")
