"""A real server and a real browser, for the tests and the benchmarks."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import sync_playwright

ROOT = Path(__file__).parent.parent
_NO_PROXY = urllib.request.build_opener(urllib.request.ProxyHandler({}))

EPIDIAL = (sys.executable, "app.py")
GUNICORN = (sys.executable, "-m", "gunicorn", "app:server")


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def fetch(url):
    with _NO_PROXY.open(url, timeout=10) as response:
        return response.read()


def wait_until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def with_open_files(most, command, may_ask_for_more=True):
    limit = f"ulimit {'-S' if may_ask_for_more else ''} -n {most}"
    return ("sh", "-c", f'{limit} && exec "$@"', "sh", *command)


class Server:
    """A server process on loopback. `{port}` in the command is filled in, and PORT is set."""

    def __init__(self, command=EPIDIAL, folder=ROOT, environment=None, at=None, log=None):
        host, self.port = at or ("127.0.0.1", free_port())
        self.url = f"http://{host}:{self.port}"
        self._log = log or Path(os.devnull)
        self._command = [str(word).format(port=self.port) for word in command]
        self._folder = folder
        self._environment = os.environ | {"PORT": str(self.port)} | (environment or {})

    def start(self):
        return self.launch().wait()

    def launch(self):
        with self._log.open("a") as log:
            self.process = subprocess.Popen(
                self._command, cwd=self._folder, env=self._environment, stdout=log
            )
        return self

    def wait(self):
        deadline = time.monotonic() + 240
        while self.process.poll() is None and time.monotonic() < deadline:
            try:
                fetch(f"{self.url}/healthz")
                return self
            except OSError:
                time.sleep(0.03)
        self.stop()
        raise RuntimeError(f"{self._command} never became healthy")

    def stop(self, *_error):
        self.process.terminate()
        self.process.wait(30)

    __enter__ = start
    __exit__ = stop


@contextmanager
def chromium():
    usual = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    names = (os.environ.get("CHROMIUM"), *usual)
    path = next(filter(None, (shutil.which(name) for name in names if name)), None)
    if path is None:
        raise RuntimeError("Install Chromium, or set CHROMIUM to the path of Chrome.")
    flags = ["--enable-unsafe-swiftshader", "--disable-background-networking"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=flags)
