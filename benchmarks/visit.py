"""A first and a second visit through nginx, at 10 Mbit/s with 80 ms of delay."""

import statistics

from playwright.sync_api import Browser, Page

from tests.deploy.stack import Stack
from tests.harness import chromium

from .report import Report

_NETWORK = {
    "offline": False,
    "latency": 80,
    "downloadThroughput": 1.25e6,
    "uploadThroughput": 1.25e6,
}
# The time, and the kilobytes so far, of the first frame that has the answer and a chart.
_WATCH = """window.shown = new Promise((tell) => (function look() {
  const isThere = document.querySelector("#r0-value")?.textContent &&
    document.querySelector("#chart-series .scatterlayer .trace");
  if (isThere) tell([performance.now() / 1000, window.kilobytes()]);
  else requestAnimationFrame(look);
})());
window.kilobytes = () =>
  performance.getEntries().reduce((sum, x) => sum + (x.transferSize ?? 0), 0) / 1000;
"""


def run(report: Report) -> None:
    with Stack() as stack, chromium() as browser:
        runs = [_two_visits(browser, stack.url) for _run in range(5)]
    first, first_size, whole_size, second, second_size = map(
        statistics.median, zip(*runs, strict=True)
    )
    report.at_most("first visit: the answer and a chart", first, 4, "s")
    report.figure("first visit: received by then", first_size, "kB")
    report.figure("first visit: received with the 3-D chart", whole_size / 1000, "MB")
    report.at_most("second visit: the answer and a chart", second, 1.5, "s")
    report.figure("second visit: received", second_size, "kB")


def _two_visits(browser: Browser, url: str) -> list[float]:
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        context.add_init_script(_WATCH)
        return [*_visit(context.new_page(), url), *_visit(context.new_page(), url)[:2]]


def _visit(page: Page, url: str) -> list[float]:
    """In a new tab, so that only the browser's cache is carried over."""
    with page:
        network = page.context.new_cdp_session(page)
        network.send("Network.enable")
        network.send("Network.emulateNetworkConditions", _NETWORK)
        page.goto(url, wait_until="commit")
        shown = page.evaluate("window.shown")
        page.wait_for_selector("main[aria-busy=false]")
        return [*shown, page.evaluate("kilobytes()")]
