"""A drag on a cheap phone: Chromium at 360×740, with its processor slowed four times."""

import statistics
import sys

from tests.harness import Server, chromium

from .drag import drag
from .report import Report

SIZE, SLOWDOWN = (360, 740), 4


def run(report: Report) -> None:
    plain_page = (sys.executable, "-m", "benchmarks.plain_page")
    with Server() as ours, Server(plain_page) as plain, chromium() as browser:
        for delay in (0, 80):
            peer = drag(browser, plain.url, delay, SIZE, slowdown=SLOWDOWN)
            name = f"{delay} ms of delay"
            report.figure(f"{name}: a plain callback", peer.redraws["chart-series"], "/s")
            runs = [
                drag(browser, f"{ours.url}/?lang=th", delay, SIZE, slowdown=SLOWDOWN)
                for _run in range(3)
            ]
            rate = statistics.median(each.redraws["chart-series"] for each in runs)
            report.at_least(f"{name}: the chart in sight", rate, 4, "/s")
            won = sum(each.last_value_won for each in runs)
            report.at_least(f"{name}: drags in which the last value won", won, len(runs))
