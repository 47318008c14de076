"""Where it listens, what it prints, and a room's worth of connections."""

import gzip
import json
import os
import re
import resource
import select
import socket
import subprocess
import sys
import threading
from contextlib import ExitStack, closing, contextmanager
from http.client import HTTPConnection
from types import SimpleNamespace

import psutil
import pytest

from components.page import callbacks
from server import cli
from server.process import addresses, open_files
from server.serving import in_waitress
from server.settings import read_settings
from server.web import kept_replies
from tests.components.calls import ROUTE, call
from tests.harness import ROOT, wait_until

needs_ipv6 = pytest.mark.skipif(not socket.has_dualstack_ipv6(), reason="there is no IPv6")


@contextmanager
def serving(application, host="127.0.0.1"):
    sockets, stop = addresses.bind(host, 0), threading.Event()
    thread = threading.Thread(target=in_waitress.Waitress(application, sockets).run, args=[stop])
    thread.start()
    try:
        yield sockets[0].getsockname()[1]
    finally:
        stop.set()
        thread.join()


def connect(port, host="127.0.0.1"):
    return closing(HTTPConnection(host, port, timeout=20))


def status(connection, path="/api/v1/models", body=None, **headers):
    connection.request("POST" if body else "GET", path, body, headers)
    response = connection.getresponse()
    response.read()
    return response.status


@pytest.mark.parametrize("system", ["linux", "win32", "few files"])
def test_sixty_browsers_with_six_connections_each_are_all_served(client, monkeypatch, system):
    real_select, held_at_once = select.select, []

    def select_as_on_windows(*lists):
        held_at_once.append(max(map(len, lists[:3])))
        return real_select(*lists)

    if system == "win32":
        monkeypatch.setattr(open_files, "sys", SimpleNamespace(platform=system))
        # This process holds both ends of each, and Linux's own `select` stops at 1,024 files.
        monkeypatch.setattr(open_files, "_WINDOWS_SELECT", 256)
        monkeypatch.delattr(select, "poll")
        monkeypatch.setattr(select, "select", select_as_on_windows)
    if system == "few files":
        monkeypatch.setattr(in_waitress, "most_connections", lambda: 192)
    with serving(client.application) as port, ExitStack() as held:
        room = [held.enter_context(connect(port)) for _connection in range(360)]
        assert [status(each, "/assets/icons/logo.svg") for each in room] == [200] * 360
    if system == "win32":
        assert 150 < max(held_at_once) <= 256


@pytest.mark.parametrize(
    ("soft", "hard", "connections"), [(256, resource.RLIM_INFINITY, 1000), (256, 256, 192)]
)
def test_the_limit_on_open_files_is_raised_or_else_kept_to(monkeypatch, soft, hard, connections):
    limits = [(soft, hard)]
    monkeypatch.setattr(resource, "getrlimit", lambda _kind: limits[-1])
    monkeypatch.setattr(resource, "setrlimit", lambda _kind, new: limits.append(new))
    assert open_files.most_connections() == connections
    assert limits[-1][0] > connections


@pytest.mark.parametrize("header", ["X-Forwarded-For", "Forwarded", "X-Real-IP"])
def test_metrics_do_not_pass_a_proxy(client, header):
    with serving(client.application) as port, connect(port) as connection:
        assert status(connection, "/metrics") == 200
        assert status(connection, "/metrics", **{header: "192.0.2.1"}) == 404


def test_large_requests_and_replies_need_no_temporary_file(client, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", "/dev/null/none")
    with serving(client.application) as port, connect(port) as connection:
        assert status(connection, "/api/v1/simulate", b'{"model": "sir"}'.ljust(4_000_000)) == 200
        assert (
            status(connection, "/_dash-component-suites/plotly/package_data/plotly.min.js") == 200
        )


def test_a_room_that_opens_one_link_costs_one_answer_in_each_language(client, monkeypatch):
    def post(language="en", **state):
        body = json.dumps(call({"link": "model=sir"} | state))
        headers = {"Content-Type": "application/json", "Accept-Language": language}
        connection.request("POST", ROUTE, body, headers)
        return json.load(connection.getresponse())["response"]["reply"]["data"]["title"]

    def answer(*asked, real=callbacks.answer_request):
        answered.append(asked)
        return real(*asked)

    answered, counts = [], {"name": "", "table": {"time": [1, 2], "columns": {"a": [3, 4]}}}
    monkeypatch.setattr(callbacks, "answer_request", answer)
    monkeypatch.setattr(kept_replies, "_SECONDS", 600)
    with serving(client.application) as port, connect(port) as connection:
        assert post() == post() != post("th") == post("th")
        assert len(answered) == 2
        for _time in range(2):
            post(cases=counts)
            post(mounted={"view": "explore"})
        assert len(answered) == 6
        monkeypatch.setattr(kept_replies, "_SECONDS", 0)
        wait_until(lambda: post() and len(answered) > 6, 10)


def test_a_kept_file_is_the_same_file_and_is_counted(client):
    def get(path, **headers):
        connection.request("GET", path, headers=headers)
        response = connection.getresponse()
        lasting = {each for each in response.getheaders() if each[0] != "Date"}
        return response.status, lasting, response.read()

    def counted():
        line = rb'epidial_requests_total\{[^}]*/assets/[^}]*"200"\} (.*)'
        return float(re.search(line, get("/metrics")[2])[1])

    path = re.search(r'"(/assets/js/charts/charts\.js[^"]*)"', client.get("/").text)[1]
    with serving(client.application) as port, connect(port) as connection:
        first, before = get(path), counted()
        assert get(path) == first
        assert counted() == before + 1
        assert gzip.decompress(get(path, **{"Accept-Encoding": "gzip"})[2]) == first[2]
        assert get(path, Range="bytes=0-9")[2] == first[2][:10]


@needs_ipv6
@pytest.mark.parametrize("host", ["::", "[::]", "*"])
def test_every_address_includes_those_of_ipv4(client, host):
    with serving(client.application, host) as port:
        for own in ("127.0.0.1", "::1"):
            with connect(port, own) as connection:
                assert status(connection) == 200


def test_windows_is_asked_for_the_port_alone(monkeypatch):
    # Linux lacks the option, so another stands in for it.
    monkeypatch.setattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_KEEPALIVE, raising=False)
    (bound,) = addresses.bind("127.0.0.1", 0)
    with bound:
        assert bound.getsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE)
        assert not bound.getsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR)


def test_a_port_in_use_is_noticed_where_a_second_bind_is_allowed(monkeypatch):
    monkeypatch.setattr(socket, "SO_REUSEADDR", socket.SO_REUSEPORT)
    with socket.create_server(("127.0.0.1", 0), reuse_port=True) as taken:
        port = str(taken.getsockname()[1])
        with pytest.raises(SystemExit, match="Address already in use"):
            cli.main(None, ["--port", port])


NETWORKS = {
    "lo": ["127.0.0.1"],
    "docker0": ["172.17.0.1"],
    "Ethernet": ["169.254.3.4"],
    "Wi-Fi": ["fe80::1%3", "fd00::7", "192.168.1.7"],
    "unplugged": ["10.0.0.9"],
}


@pytest.mark.parametrize(
    ("host", "names", "said"),
    [
        ("0.0.0.0", NETWORKS, "Others on this network can open http://192.168.1.7:81/dial/"),
        ("::", NETWORKS, "Others on this network can open http://192.168.1.7:81/dial/"),
        ("fd00::7", NETWORKS, "Others on this network can open http://[fd00::7]:81/dial/"),
        ("0.0.0.0", ["lo", "unplugged"], "This computer is on no network"),
        ("127.0.0.1", NETWORKS, "Only this computer can open it"),
    ],
)
def test_it_prints_the_address_that_the_room_can_use(monkeypatch, capsys, host, names, said):
    def card(text):
        return SimpleNamespace(
            address=text, family=socket.AF_INET6 if ":" in text else socket.AF_INET
        )

    states = {name: SimpleNamespace(isup=name != "unplugged") for name in names}
    monkeypatch.setattr(
        psutil, "net_if_addrs", lambda: {x: [*map(card, NETWORKS[x])] for x in names}
    )
    monkeypatch.setattr(psutil, "net_if_stats", lambda: states)
    cli._announce(read_settings({"EPIDIAL_HOST": host, "EPIDIAL_PREFIX": "/dial"}), host, 81)
    _own, for_others = capsys.readouterr().out.splitlines()
    assert for_others.startswith(said)


def test_gunicorn_with_no_setting_listens_where_the_docs_say():
    script = "import runpy; print(runpy.run_path('gunicorn.conf.py')['bind'])"
    unset = {
        name: value for name, value in os.environ.items() if name not in ("PORT", "EPIDIAL_HOST")
    }
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, env=unset)
    assert printed == b"127.0.0.1:8050\n"
