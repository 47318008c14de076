"""`make rehearse`: builds the Dockerfile with buildah, which needs no engine, and uses the image.

Nothing is pulled: Debian with its own Python stands in for the base image, under that one's name.
The image then runs by its own command, as its own user, in a network that has only loopback.
It needs root. BASE may name a Debian root that was made earlier.
"""

import base64
import ctypes
import io
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path
from urllib.request import Request

import openpyxl
import psutil
import yaml
from playwright.sync_api import expect

from components.views.listing import VIEWS
from tests.browser.dashboard import Dashboard
from tests.components.calls import ROUTE, call
from tests.deploy.dockerfile import command, stages
from tests.deploy.test_jobs import DECAY, Site
from tests.harness import ROOT, Server, chromium, fetch, wait_until

_PACKAGES = "python3,python3-venv,python-is-python3,ca-certificates"
_CERTIFICATES = "/etc/ssl/certs/ca-certificates.crt"
_IMAGE, _USER, _ADDRESS = "localhost/epidial", 10001, ("127.0.0.1", 8050)
_NEW_NETWORK = 0x40000000  # CLONE_NEWNET
_SERVICES = yaml.safe_load((ROOT / "deploy/compose.yaml").read_text())["services"]
_LAST_STAGE = dict(stages()[-1])


def output_of(*words):
    done = subprocess.run([*map(str, words)], check=True, stdout=subprocess.PIPE, text=True)
    return done.stdout.strip()


class Image:
    def __init__(self, folder):
        self._folder = folder
        store = ["--root", folder / "store", "--runroot", folder / "run"]
        self._buildah = ["buildah", *store, "--storage-driver", "vfs"]

    def buildah(self, *words):
        return output_of(*self._buildah, *words)

    def make_base(self):
        root = Path(os.environ.get("BASE") or self._folder / "debian")
        if not root.exists():
            output_of(
                "debootstrap", "--variant=minbase", f"--include={_PACKAGES}", "bookworm", root
            )
        container = self.buildah("from", "scratch")
        self.buildah("add", "--quiet", container, root, "/")
        self.buildah("config", "--env", "PATH=/usr/local/bin:/usr/sbin:/usr/bin:/bin", container)
        name = f"docker.io/library/{_LAST_STAGE['FROM']}"
        self.buildah("commit", "--quiet", "--rm", container, name)

    def build(self):
        options = ["--isolation", "chroot", "--pull=never", "--format", "docker", "--tag", _IMAGE]
        # The host's package index may need its certificates. pip reads them only if it is told to.
        settings = self._folder / "pip.conf"
        settings.write_text(f"[global]\ncert = {_CERTIFICATES}\n")
        lent = [f"-v={_CERTIFICATES}:{_CERTIFICATES}:ro", f"-v={settings}:/etc/pip.conf:ro"]
        subprocess.run([*self._buildah, "build", *options, *lent, ROOT], check=True)
        self._container = self.buildah("from", "--pull=never", _IMAGE)
        self.root = Path(self.buildah("mount", self._container))

    def inside(self, words, **settings):
        """The command that runs these words in a container, with an empty /tmp as in Compose."""
        given = [f"--env={name}={value}" for name, value in settings.items()]
        temporary = "--mount=type=tmpfs,dst=/tmp,tmpfs-size=128m,tmpfs-mode=1777"
        options = ["--isolation", "chroot", temporary, *given]
        return [*map(str, self._buildah), "run", *options, self._container, "--", *words]

    @contextmanager
    def running(self, words, **settings):
        # The harness would take braces in a command for its own.
        line = [
            word.replace("{", "{{").replace("}", "}}") for word in self.inside(words, **settings)
        ]
        server = Server(line, at=_ADDRESS).launch()
        try:
            yield server
        finally:
            # As an engine does, tell the container's first process, and not buildah.
            if server.process.poll() is None and (own := processes_of(server)):
                own[0].terminate()
            server.process.wait(30)
        assert server.process.returncode == 0

    @contextmanager
    def serving(self, **settings):
        began = time.monotonic()
        with self.running(command(_LAST_STAGE["CMD"]), **settings) as server:
            server.wait()
            print(f"Healthy after {time.monotonic() - began:.0f} s.", flush=True)
            output_of(*self.inside(command(_LAST_STAGE["HEALTHCHECK"])))
            (listening,) = (
                x
                for x in psutil.net_connections()
                if x.status == "LISTEN" and x.laddr.port == server.port
            )
            assert psutil.Process(listening.pid).uids() == (_USER,) * 3
            yield server


def processes_of(server):
    """Those in the container, parents first."""
    family = psutil.Process(server.process.pid).children(recursive=True)
    return [each for each in family if not each.cmdline()[0].startswith("buildah")]


def check_pages(server):
    expect.set_options(timeout=90_000)  # 3-D with no graphics card, on a busy machine
    with chromium() as browser:
        dashboard = Dashboard(browser.new_page(), server.url)
        dashboard.open("model=sir")
        expect(dashboard.r0).to_have_text("3")  # the textbook's β / γ
        dashboard.page.locator("#chart-3d").scroll_into_view_if_needed()
        expect(dashboard.page.locator("#chart-3d canvas").first).to_be_visible()
        for view in VIEWS:
            dashboard.open(f"model=hbv-svir&lang=th&view={view}")
            problems = dashboard.page.locator("#problems li").all_inner_texts()
            assert not problems, (view, problems)
        assert dashboard.faults == []


def check_jobs(server):
    site = Site([server], None)
    looks = site.outcome(site.post(DECAY))["looks"]
    assert re.search(r'"children": "0\.1(0000\d)?"', json.dumps(looks["en light"]))
    random = DECAY | {"name": "random", "link": "model=sir"}
    assert "The chance that" in json.dumps(site.outcome(site.post(random))["looks"]["en light"])


def check_files(server):
    def post(route, body):
        headers = {"Content-Type": "application/json"}
        return json.loads(fetch(Request(server.url + route, body, headers)))

    def exported(name):
        order = call({"name": name, "link": "model=sir&lang=th"}, "command", "outcome")
        reply = post(ROUTE, json.dumps(order).encode())["response"]["outcome"]["data"]
        return base64.b64decode(reply["download"]["content"])

    first_row = [*openpyxl.load_workbook(io.BytesIO(exported("xlsx"))).worksheets[0].values][1]
    assert first_row[:4] == (0, 999, 1, 0)
    assert b"<sbml" in exported("sbml")
    assert b"solve_ivp" in exported("script")
    counts = post("/api/v1/data", (ROOT / "tests/data/inputs/title-and-total.xlsx").read_bytes())
    assert [*counts["columns"].values()] == [[1204, 980, 1115, 0, 764, 1032]]


def check_celery(image):
    with ExitStack() as running:
        own = ["--bind", "127.0.0.1", "--loglevel", "warning"]
        store = running.enter_context(subprocess.Popen([*_SERVICES["redis"]["command"], *own]))
        running.callback(store.terminate)
        address = "redis://127.0.0.1:6379/0"
        worker = [word.replace("$$", "$") for word in _SERVICES["worker"]["command"]]
        running.enter_context(image.running(worker, EPIDIAL_REDIS_URL=address))
        server = running.enter_context(image.serving(EPIDIAL_REDIS_URL=address))
        # The web server may be up first, and refuses jobs until it hears from the worker.
        wait_until(lambda: json.loads(fetch(f"{server.url}/healthz"))["status"] == "ok")
        check_jobs(server)


def leave_the_network():
    """For this process and all that it starts. The image's port is then open to nobody else."""
    if ctypes.CDLL(None, use_errno=True).unshare(_NEW_NETWORK):
        sys.exit(f"No network of its own could be made: {os.strerror(ctypes.get_errno())}.")
    output_of("ip", "link", "set", "lo", "up")


def megabytes(*paths):
    return int(output_of("du", "-scb", *paths).split()[-2]) / 1e6


def rehearse(image):
    own = megabytes(image.root / "opt", image.root / "app")
    leave_the_network()
    with image.serving() as server:
        for check in (check_pages, check_jobs, check_files):
            check(server)
    check_celery(image)
    output_of(*image.inside(["python", "app.py", "reproduce", "hbv-seir", "--figures", "/tmp/a"]))
    print("With a kernel that was built for another processor:", flush=True)
    with image.serving(NUMBA_CPU_NAME="x86-64") as server:
        check_files(server)
    # So it can run read-only.
    assert output_of("find", image.root, "-xdev", "-uid", _USER) == ""
    print(f"The image works. It adds {own:.0f} MB to its base image.")


def main():
    if os.geteuid() != 0:
        sys.exit("Run this as root.")
    with tempfile.TemporaryDirectory() as name:
        image = Image(Path(name))
        image.make_base()
        image.build()
        rehearse(image)


if __name__ == "__main__":
    main()
