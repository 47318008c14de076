"""Long work on real servers: with diskcache, and with Redis, a Celery worker and two replicas."""

import json
import re
import shutil
import sqlite3
import sys
import time
import urllib.error
import urllib.request
from contextlib import ExitStack, closing, contextmanager
from itertools import cycle
from subprocess import Popen
from urllib.parse import urlencode

import psutil
import pytest
import redis

from server.jobs.line import MOST_WAITING
from server.jobs.manager import WORKER, jobs_at_once
from tests.components.calls import ROUTE, call
from tests.deploy.stack import compose_defaults
from tests.harness import GUNICORN, Server, fetch, free_port, wait_until

SECRET = "Ward 7 North"
# 100 people, of whom one in ten recovers each day, and nobody is infected anew.
DECAY = {
    "name": "fit",
    "link": "model=sir&beta=0&initial.I=100&gamma=0.5&data.kind=ill&fit.estimate=gamma",
    "cases": {
        "name": SECRET,
        "table": {"time": [1, 2, 3, 4], "columns": {SECRET: [90.4837, 81.8731, 74.0818, 67.032]}},
    },
}
ENDLESS = DECAY | {"name": "random", "link": "model=sir&N=1e6&gamma=0.001&chance.runs=20000"}
_NO_PROXY = urllib.request.build_opener(urllib.request.ProxyHandler({}))


class Site:
    """Each request goes to the next replica."""

    def __init__(self, servers, log):
        self.servers, self.log = servers, log
        self._turns = cycle(servers)

    def post(self, value, **handles):
        body = json.dumps(call(value, "job", "result")).encode()
        url = f"{next(self._turns).url}{ROUTE}?{urlencode(handles)}"
        request = urllib.request.Request(url, body, {"Content-Type": "application/json"})
        try:
            with _NO_PROXY.open(request, timeout=10) as response:
                return json.loads(response.read() or '{"response": {}}')
        except urllib.error.HTTPError as refusal:
            return json.load(refusal)

    def outcome(self, handles):
        """`None` if the job ended without one."""
        ended = wait_until(lambda: "response" in (reply := self.post(None, **handles)) and reply)
        return ended["response"].get("result", {}).get("data")

    def place(self, handles):
        return self.post(None, **handles).get("sideUpdate", {}).get("line", {}).get("place")

    def health(self):
        return json.loads(fetch(f"{self.servers[0].url}/healthz"))

    def begun(self, order, **who):
        handles = self.post(order, **who)
        wait_until(lambda: "progress" in self.post(None, **handles))
        return handles

    def cancel(self, handles):
        self.post(None, **handles, oldJob=handles["job"])


def lives_in(folder):
    with closing(sqlite3.connect(folder / "cache.db")) as database:
        rows = database.execute("SELECT expire_time FROM Cache").fetchall()
    return [(expiry or 1e12) - time.time() for (expiry,) in rows]


@contextmanager
def on_disk(folder):
    store = folder / "jobs"
    store.mkdir()
    log = folder / "log"
    with Server(environment={"EPIDIAL_JOB_FOLDER": str(store)}, log=log) as server:
        site = Site([server], log)
        site.lives = lambda: lives_in(store)
        site.workers = lambda: psutil.Process(server.process.pid).children()
        site.lose_store = lambda: shutil.rmtree(store, ignore_errors=True)
        yield site
    assert lives_in(store) == []


@contextmanager
def in_celery(folder):
    port, log = free_port(), folder / "log"
    settings = {"EPIDIAL_REDIS_URL": f"redis://127.0.0.1:{port}/0", "EPIDIAL_WORKERS": "1"}
    command = compose_defaults()["services"]["redis"]["command"]
    own = ["--bind", "127.0.0.1", "--port", str(port), "--loglevel", "warning"]
    with ExitStack() as running:
        store = running.enter_context(Popen([*command, *own], cwd=folder))
        running.callback(store.terminate)
        servers = [Server(GUNICORN, environment=settings, log=log) for _replica in range(2)]
        worker = Server((sys.executable, "app.py", "worker"), environment=settings, log=log)
        for each in (*servers, worker):
            running.callback(each.launch().stop)
        site, client = Site([each.wait() for each in servers], log), redis.Redis(port=port)
        wait_until(lambda: client.exists(WORKER))
        site.lives = lambda: [
            life if (life := client.ttl(key)) != -1 else 1e12
            for key in client.scan_iter()
            # Celery's list of its queues.
            if not key.startswith(b"_kombu.binding")
        ]
        parent = psutil.Process(worker.process.pid)
        site.workers = lambda: [parent, *parent.children()]
        site.lose_store = client.flushall
        yield site


@pytest.fixture(scope="module", params=[on_disk, in_celery])
def site(request, tmp_path_factory):
    with request.param(tmp_path_factory.mktemp("jobs")) as running:
        yield running


def test_a_job_gives_its_result_in_each_language_once(site):
    handles = site.post(DECAY)
    looks = site.outcome(handles)["looks"]
    assert {*looks} == {"en light", "en dark", "th light", "th dark"}
    assert re.search(r'"children": "0\.1(0000\d)?"', json.dumps(looks["en light"]))
    assert "90.48" in json.dumps(looks["th dark"]["figures"])
    assert "result" not in site.post(None, **handles).get("response", {})


def test_bad_input_is_a_message_in_the_readers_language(site):
    order = DECAY | {"link": DECAY["link"] + "&fit.gamma.low=5&fit.gamma.high=1"}
    assert "Recovery" in site.outcome(site.post(order))["problem"]
    assert re.search("[ก-๛]", site.outcome(site.post(order | {"language": "th"}))["problem"])
    assert site.post({"name": "nothing"})["error"]["code"] == "bad_request"


def test_a_handle_that_was_not_given_out_finds_nothing(site):
    assert site.post(None, cacheKey=WORKER, job="1") == {"response": {}}


@pytest.mark.slow
def test_visitors_take_turns_and_are_told_their_place(site):
    running = [site.begun(ENDLESS, visitor="eager") for _job in range(2)]
    third = site.post(ENDLESS, visitor="eager")
    assert "looks" in site.outcome(site.post(DECAY, visitor="other"))
    assert site.place(third) == 1
    running += [site.begun(ENDLESS, visitor=n) for n in range(jobs_at_once() - 2)]
    late, later = (site.post(DECAY, visitor=name) for name in ("late", "later"))
    assert [site.place(each) for each in (late, later, third)] == [1, 2, 3]
    assert "number 2 in line" in site.post(None, **later)["sideUpdate"]["line"]["message"]
    site.cancel(late)
    assert [site.place(each) for each in (later, third)] == [1, 2]
    site.cancel(running.pop())
    assert "looks" in site.outcome(later)
    for handles in (third, *running):
        site.cancel(handles)


def test_a_full_queue_says_so_and_cancelling_frees_the_workers(site):
    replies = []
    while not replies or "job" in replies[-1]:
        assert len(replies) < MOST_WAITING + 20
        replies.append(site.post(ENDLESS))
    assert "Too much work is waiting" in replies.pop()["error"]["message"]
    assert len(replies) >= MOST_WAITING
    assert 0 < max(site.lives()) < 5 * 60
    site.cancel(replies.pop())
    replies.append(site.post(ENDLESS))
    assert site.place(replies[-1]) > MOST_WAITING - 3
    assert "looks" in site.outcome(site.post(DECAY, visitor="other"))
    for handles in reversed(replies):
        site.cancel(handles)
    assert "looks" in site.outcome(site.post(DECAY))


@pytest.mark.slow
def test_a_lost_store_is_made_again(site):
    handles = site.begun(ENDLESS)
    site.lose_store()
    assert site.outcome(handles) is None
    wait_until(lambda: site.health() == {"status": "ok"})
    assert "looks" in site.outcome(site.post(DECAY))


def test_a_lost_worker_ends_the_wait_and_nothing_was_logged_or_kept(site):
    handles = site.begun(ENDLESS)
    for process in site.workers():
        process.kill()
    assert site.outcome(handles) is None
    assert max(site.lives()) < 5 * 60
    assert SECRET not in site.log.read_text()
    if len(site.servers) > 1:
        refused = wait_until(lambda: site.post(DECAY).get("error"))
        assert "No worker is running" in refused["message"]
        assert site.health() == {"status": "degraded", "problem": refused["message"]}
    else:
        assert "looks" in site.outcome(site.post(DECAY))
