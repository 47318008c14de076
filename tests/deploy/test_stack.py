"""The real nginx before two real replicas, under a path prefix."""

import gzip
import json
import re
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import psutil
import pytest
import requests
from playwright.sync_api import expect

from server.process.open_files import most_connections
from tests.browser.dashboard import Dashboard
from tests.components.calls import ROUTE, answer, call
from tests.deploy.stack import ADDRESSES, Proxy, Stack, compose_defaults
from tests.harness import ROOT, chromium, free_port

PREFIX = "/health/epidial"
web = requests.Session()
web.trust_env = False


@pytest.fixture(scope="module")
def stack():
    with Stack(EPIDIAL_PREFIX=PREFIX) as running:
        yield running


def lines(*files):
    return [json.loads(line) for file in files for line in file.read_text().splitlines()]


def test_the_page_works_under_a_prefix_and_the_policy(stack):
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        # It counts any request outside the prefix as a fault, as it does any breach of the policy.
        dashboard = Dashboard(page, stack.url)
        dashboard.open("")
        dashboard.type("Delta", "0.9")
        expect(dashboard.r0).to_have_text("3.643")
        expect(page.locator("#chart-3d canvas").first).to_be_attached()
        expect(page).to_have_url(f"{stack.url}/?v=1&model=hbv-seir&Delta=0.9")
        assert dashboard.faults == []
        assert page.context.cookies() == []
        page.evaluate("document.head.appendChild(document.createElement('script')).text = 'x = 1'")
        assert page.evaluate("window.x") is None


def test_replies_are_compressed_and_files_cached(stack):
    reply = web.post(stack.url + ROUTE, json=call({"link": "model=sir"}))
    assert reply.headers["Content-Encoding"] == "gzip"
    assert answer(reply)["parts"]["r0-value"]["children"] == "3"
    script = re.search(r'src="([^"]*charts\.js[^"]*)"', web.get(stack.url).text)[1]
    packed = [web.get(stack.proxy.url + script, stream=True) for _time in range(2)]
    plain = web.get(stack.proxy.url + script, headers={"Accept-Encoding": "identity"})
    assert gzip.decompress(packed[1].raw.read()) == plain.content
    assert "immutable" in packed[1].headers["Cache-Control"]
    assert "HIT" in [line["cache"] for line in lines(stack.proxy.log)[-3:]]


@pytest.mark.parametrize(
    "path", ["/metrics", "/metrics/", "//metrics", "/%6detrics", f"{PREFIX}/metrics?x"]
)
def test_metrics_do_not_pass_nginx(stack, path):
    assert "epidial_requests_total" in web.get(f"{stack.replicas[0].url}/metrics").text
    with closing(HTTPConnection(stack.proxy.url.removeprefix("http://"))) as connection:
        connection.request("GET", path)
        assert connection.getresponse().status == 404


def test_logs_have_a_line_for_each_request_and_no_scenario(stack):
    def simulations():
        return sum(line.get("route") == "/api/v1/simulate" for line in lines(*stack.logs))

    before = simulations()
    for model in ("sir", "secret"):
        web.post(f"{stack.url}/api/v1/simulate", json={"model": model, "name": "secret"})
    web.get(f"{stack.url}/secret?secret=1", headers={"Referer": "http://x/?secret"})
    web.post(stack.url + ROUTE, json=call({"link": "secret=1"}))
    with closing(HTTPConnection(ADDRESSES[0], stack.port)) as connection:
        connection.send(b"GET /?secret HTTP/secret\r\n\r\n")
        assert b" 400 " in connection.sock.recv(100)
    assert simulations() == before + 2
    assert "secret" not in json.dumps(lines(*stack.logs, stack.proxy.log))


def test_nginx_refuses_a_large_body_in_the_apis_shape(stack):
    url = f"{stack.url}/api/v1/simulate"
    body = b'{"model": "sir"}'.ljust(5 * 1024 * 1024)
    assert web.post(url, data=body).status_code == 200
    refusal = web.post(url, data=body + b" ")
    assert refusal.status_code == 413
    assert (
        refusal.json()
        == web.post(url.replace(stack.proxy.url, stack.replicas[0].url), data=body + b" ").json()
    )


def test_no_update_is_lost_when_a_replica_dies(stack):
    def update(number):
        if number == 40:
            master = psutil.Process(stack.replicas[0].process.pid)
            for process in (master, *master.children()):
                process.kill()
        with requests.Session() as own:
            own.trust_env = False
            body = call({"link": f"model=sir&beta={number}"})
            try:
                reply = own.post(stack.url + ROUTE, json=body)
            except requests.exceptions.ChunkedEncodingError:
                # nginx cannot take back half a reply. The page then asks again at once.
                reply = own.post(stack.url + ROUTE, json=body)
        return float(answer(reply)["parts"]["r0-value"]["children"])

    with ThreadPoolExecutor(8) as pool:
        assert [*pool.map(update, range(1, 121))] == [10 * each for each in range(1, 121)]
    assert any(line["replies"] == "502, 200" for line in lines(stack.proxy.log))


class _Empty(BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(204)
        self.end_headers()

    def log_message(self, *_arguments):
        pass


def test_the_rate_limit_lets_sixty_people_drag_and_refuses_a_flood():
    limits = compose_defaults()["services"]["nginx"]["environment"]
    page = ROOT / "assets/js/page/requests.js"
    gap = int(re.search(r"LEAST_GAP_MS = (\d+)", page.read_text())[1])
    assert limits["PROXY_RATE"] >= 60 * 1000 / gap

    port = free_port()
    with ThreadingHTTPServer((ADDRESSES[0], port), _Empty) as replica:
        threading.Thread(target=replica.serve_forever, daemon=True).start()
        with Proxy(port, PROXY_RATE=1, PROXY_BURST=20) as proxy:
            began = time.monotonic()
            replies = [web.get(proxy.url) for _request in range(60)]
            allowed = 21 + time.monotonic() - began
            # No proxy is trusted, so a client cannot pass as another.
            disguised = [
                web.get(proxy.url, headers={"X-Forwarded-For": f"10.0.0.{n}"}) for n in range(5)
            ]
        replica.shutdown()
    assert 20 <= sum(each.ok for each in replies) <= allowed
    refused = next(each for each in disguised if not each.ok)
    assert (refused.status_code, refused.json()["error"]["code"]) == (429, "too_many_requests")


def test_nginx_holds_two_hundred_browsers_and_logs_no_request_when_it_runs_out(capfd):
    def status(connection):
        connection.request("GET", "/?secret")
        response = connection.getresponse()
        response.read()
        return response.status

    most_connections()  # for this process's own ends
    port = free_port()
    with ThreadingHTTPServer((ADDRESSES[0], port), _Empty) as replica, ExitStack() as held:
        threading.Thread(target=replica.serve_forever, daemon=True).start()
        held.callback(replica.shutdown)
        proxy = held.enter_context(Proxy(port))
        address = proxy.url.removeprefix("http://")
        room = [
            held.enter_context(closing(HTTPConnection(address, timeout=10))) for _ in range(1200)
        ]
        assert {status(each) for each in room} == {204}
        master = psutil.Process(int((proxy.folder / "nginx.pid").read_text()))
        (worker,) = (each for each in master.children() if "worker" in " ".join(each.cmdline()))
        # As its own user: root may lack the right to change another's limits.
        lower = ["prlimit", "--pid", str(worker.pid), "--nofile=8:8"]
        own = {"user": worker.uids().real, "group": worker.gids().real}
        subprocess.run(lower, check=True, **own)
        assert status(room[-1]) == 503
    assert "secret" not in capfd.readouterr().err
