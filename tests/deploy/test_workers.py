"""Gunicorn with several workers, and with little memory."""

import base64
import gzip
import json
import resource
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from urllib.error import HTTPError
from urllib.request import Request

import psutil
import pytest
from prometheus_client.parser import text_string_to_metric_families

from tests.components.calls import ROUTE, call
from tests.deploy.dockerfile import command, stages
from tests.harness import GUNICORN, Server, fetch, wait_until

SIMULATE = "/api/v1/simulate"
MORE_MEMORY = 400 * 1024**2


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    return tmp_path_factory.mktemp("workers") / "log"


@pytest.fixture(scope="module")
def server(log):
    settings = {"EPIDIAL_WORKERS": "2", "EPIDIAL_TIME_LIMIT": "1"}
    stalling = (*GUNICORN[:-1], "tests.deploy.stalling:server")
    with Server(stalling, environment=settings, log=log) as running:
        yield running


def workers(server):
    return psutil.Process(server.process.pid).children()


def post(server, route, body, **headers):
    data = json.dumps(body).encode() if isinstance(body, dict) else body
    try:
        request = Request(server.url + route, data, {"Content-Type": "application/json", **headers})
        return 200, fetch(request).decode()
    except HTTPError as refusal:
        return refusal.code, refusal.read().decode()


def is_healthy(port):
    check = command(dict(stages()[-1])["HEALTHCHECK"])
    done = subprocess.run(
        [sys.executable, *check[1:]], env={"PORT": str(port)}, capture_output=True
    )
    return done.returncode == 0


def test_the_dockerfiles_health_check(server):
    assert is_healthy(server.port)


def test_a_port_alone_opens_it_to_this_computer_only(server):
    sockets = psutil.Process(server.process.pid).net_connections()
    assert {each.laddr for each in sockets if each.status == "LISTEN"} == {
        ("127.0.0.1", server.port)
    }


def test_silent_connections_hold_no_thread(server):
    with ExitStack() as held:
        silent = [
            held.enter_context(socket.create_connection(("127.0.0.1", server.port), 10))
            for _connection in range(40)
        ]
        # With a thread each, for five seconds, this would wait for half a minute, and give up.
        assert fetch(f"{server.url}/healthz") == b'{"status":"ok"}'
        silent[0].sendall(b"GET /healthz HTTP/1.0\r\n\r\n")
        assert b" 200 " in silent[0].recv(100)


def test_metrics_add_up_across_workers(server):
    def counted():
        families = text_string_to_metric_families(fetch(f"{server.url}/metrics").decode())
        return {
            sample.name: sample.value
            for family in families
            for sample in family.samples
            if sample.labels["route"] == "/api/v1/models"
        }

    wait_until(lambda: len(workers(server)) == 2)
    for resting in workers(server):
        resting.suspend()
        for _request in range(5):
            fetch(f"{server.url}/api/v1/models")
        resting.resume()
    assert counted()["epidial_requests_total"] == 10
    assert counted()["epidial_request_duration_seconds_count"] == 10


def linked(link):
    return call({"link": link})


def opened(content):
    return call(
        {"name": "open", "content": base64.b64encode(content).decode()}, "command", "outcome"
    )


SIR = {"model": "sir"}
CAMPAIGN = {"parameter": "c", "value": 0.5}
#: Each makes its body when asked, so that collecting the tests costs no memory.
PAST_A_LIMIT = {
    "API: body": (SIMULATE, lambda: b" " * (5 * 1024**2 + 1), "5 MB"),
    "API: body in chunks": (SIMULATE, lambda: iter([b" " * 1024**2] * 5 + [b" "]), "5 MB"),
    "API: nesting": (SIMULATE, lambda: b"[" * 4_000_000, "not valid JSON"),
    "API: times": (SIMULATE, lambda: SIR | {"times": [*range(10_001)]}, "limit is 10,000"),
    "API: wrong times": (SIMULATE, lambda: SIR | {"times": [""] * 10**6}, "must be a finite"),
    "API: campaigns": (SIMULATE, lambda: SIR | {"campaigns": [CAMPAIGN] * 10**5}, "limit is 50"),
    "API: page": (
        SIMULATE,
        lambda: SIR | {"page": dict.fromkeys(range(300_000), 1)},
        "must be text",
    ),
    "API: scenarios": (
        "/api/v1/compare",
        lambda: {"baseline": SIR, "scenarios": [SIR] * 10**5},
        "limit is 20",
    ),
    "page: body": (ROUTE, lambda: b" " * (5 * 1024**2 + 1), "5 MB"),
    "page: nesting": (ROUTE, lambda: b"[" * 4_000_000, "not a request"),
    "page: link": (ROUTE, lambda: linked("a&" * 2_000_000), "250,000 characters"),
    "page: text": (ROUTE, lambda: linked("compare.values=" + "+" * 200_000), "4,000 characters"),
    "page: keys": (ROUTE, lambda: linked("&".join(f"k{n}=1" for n in range(4900))), "no parameter"),
    "page: campaigns": (
        ROUTE,
        lambda: linked("&".join(f"c{n}.to=1" for n in range(1, 52))),
        "limit is 50",
    ),
    "page: library": (ROUTE, lambda: call({"library": [1] * 10**6}), "not a request"),
    "page: file": (ROUTE, lambda: opened(b" " * 3_700_000), "larger than 3.5 MB"),
    "API: rows": ("/api/v1/data", lambda: b"day,n\n" + b"1,2\n" * 10**6, "100,000 rows"),
    "API: runs": ("/api/v1/stochastic", lambda: {"scenario": SIR, "runs": 10**9}, "is 20,000"),
    "API: counts": (
        "/api/v1/fit",
        lambda: (
            {"scenario": SIR, "observes": "I", "estimate": ["c"]}
            | dict.fromkeys(("time", "values"), tuple(range(300_000)))
        ),
        "10,000",
    ),
    "page: times": (
        ROUTE,
        lambda: opened(json.dumps(SIR | {"times": [*range(10_001)]}).encode()),
        "limit is 10,000",
    ),
}


@pytest.mark.parametrize("case", PAST_A_LIMIT)
def test_input_past_a_limit_is_refused_under_a_cap(server, case):
    """The cap is on processor time, which a busy machine does not stretch."""

    def used():
        return sum(sum(each.cpu_times()[:2]) for each in workers(server))

    for worker in workers(server):
        cap = worker.memory_info().data + MORE_MEMORY
        worker.rlimit(resource.RLIMIT_DATA, (cap, resource.RLIM_INFINITY))
    route, body, reason = PAST_A_LIMIT[case]
    before = used()
    status, text = post(server, route, body())
    assert used() - before < 1
    assert reason in text
    assert status in ((200, 400, 413) if route == ROUTE else (400, 413, 422))


def test_a_zipped_body_is_not_unzipped(server):
    body = gzip.compress(json.dumps(linked("")).encode() + b" " * 20_000_000)
    assert post(server, ROUTE, body, **{"Content-Encoding": "gzip"})[0] == 400


def test_a_worker_that_outruns_the_limit_is_replaced(server):
    before = {*workers(server)}
    with pytest.raises(ConnectionError):
        fetch(f"{server.url}/wait/60.0")
    wait_until(lambda: len({*workers(server)} - before) == 1)
    assert post(server, SIMULATE, SIR)[0] == 200


def test_shutdown_finishes_the_requests_in_flight(server, log):
    waits = log.read_text().count("waiting")
    with ThreadPoolExecutor() as pool:
        reply = pool.submit(fetch, f"{server.url}/wait/1.5")
        wait_until(lambda: log.read_text().count("waiting") > waits)
        server.process.terminate()
        assert reply.result() == b"done"
    assert server.process.wait(20) == 0
    assert not is_healthy(server.port)
