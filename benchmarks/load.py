"""A classroom against plain `epidial`; then against nginx and two replicas, beside a plain Dash
page with as many workers."""

import sys
import threading

import psutil

from tests.components.calls import ROUTE
from tests.deploy.stack import Stack
from tests.harness import EPIDIAL, Server, with_open_files

from . import updates
from .clients import drive, open_page
from .report import Report

BROWSERS = 60
CLIENTS, EACH, SECONDS = 40, 5, 20
# An empty module stands for its configuration, or it would read ours.
_PLAIN = (
    *(
        sys.executable,
        "-m",
        "gunicorn",
        "benchmarks.plain_server:server",
        "-c",
        "python:benchmarks",
    ),
    *("--workers=2", "--log-level=error", "--no-control-socket", "-b", "127.0.0.1:{port}"),
)


def run(report: Report) -> None:
    one_computer(report)
    replicas(report)


def one_computer(report: Report) -> None:
    commands = {"epidial": EPIDIAL, "with 256 files": with_open_files(256, EPIDIAL, False)}
    for name, command in commands.items():
        with Server(command) as server:
            last = open_page(server.url, BROWSERS, at_once=False)[-1]
            report.at_most(f"{name}: the 60th browser's page, while 59 stay", last, 3, "s")
            last = max(open_page(server.url, BROWSERS, at_once=True))
            report.at_most(f"{name}: the last page of 60 opened at one moment", last, 3, "s")


def replicas(report: Report) -> None:
    with Stack() as stack, Server(_PLAIN) as plain:
        ours, theirs = stack.url + ROUTE, plain.url + ROUTE
        recorded = updates.record(stack.url)
        dragging = updates.replaying(recorded, updates.education)
        drive(ours, dragging, CLIENTS, 2, None)
        drive(theirs, updates.plain, CLIENTS, 2, None)

        room = drive(ours, dragging, CLIENTS, SECONDS, EACH)
        report.figure("40 clients at 5 a second: updates answered", room.rate, "/s")
        report.at_most("40 clients at 5 a second: 95th percentile", room.p95, 150, "ms")
        report.at_most("40 clients at 5 a second: errors", room.errors, 0)
        report.figure("a reply, compressed", room.received / len(room.delays) / 1000, "kB")

        # In turns, so that a busy machine slows both alike.
        rounds = [
            (
                drive(ours, dragging, CLIENTS, 5, None),
                drive(theirs, updates.plain, CLIENTS, 5, None),
            )
            for _round in range(3)
        ]
        own, peer = (sum(each.rate for each in side) / 3 for side in zip(*rounds, strict=True))
        report.figure("flat out: EpiDial", own, "/s")
        report.figure("flat out: a plain Dash page", peer, "/s")
        report.figure("flat out: its 95th percentile", rounds[-1][1].p95, "ms")
        report.at_least("flat out: EpiDial against it", own / peer, 6, "×")
        report.at_most("flat out: errors", sum(each.errors for x in rounds for each in x), 0)
        harder = {
            "every chart in every reply": updates.replaying(
                recorded, updates.education, skipped=[], moving=False
            ),
            "any slider of any model": updates.replaying(recorded, updates.any_slider),
        }
        for name, update in harder.items():
            report.figure(f"flat out: {name}", drive(ours, update, CLIENTS, 8, None).rate, "/s")

        # A killed replica may cut a reply in half. The page then asks once more, at once.
        for name, stop, tries in (("stopped", _stop, 1), ("killed", _kill, 2)):
            replica = stack.replicas[0]
            threading.Timer(3, stop, [replica]).start()
            lost = drive(ours, dragging, CLIENTS, 6, EACH, tries).errors
            report.at_most(f"updates lost when a replica is {name}", lost, 0)
            replica.process.wait(20)
            replica.start()


def _stop(replica: Server) -> None:
    replica.process.terminate()


def _kill(replica: Server) -> None:
    master = psutil.Process(replica.process.pid)
    for process in (master, *master.children()):
        process.kill()
