import pytest

from tests.browser.dashboard import Dashboard
from tests.harness import Server, chromium

_NO_WEBGL = """const real = HTMLCanvasElement.prototype.getContext;
HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
  return kind.includes("webgl") ? null : real.call(this, kind, ...rest);
};"""


@pytest.fixture(scope="package")
def server():
    with Server() as running:
        yield running


@pytest.fixture(scope="package")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def delay():
    """Milliseconds added to each request once the page has loaded. A module may set its own."""
    return 0


@pytest.fixture
def visit(browser, server, delay):
    """Opens a link in a fresh profile. A console error or a foreign request fails the test."""
    opened = []

    def open_link(query="", at=server, webgl=False, script=None, **options):
        """With no graphics card, WebGL would double the time of every test."""
        context = browser.new_context(**{"viewport": {"width": 1366, "height": 768}, **options})
        if not webgl:
            context.add_init_script(_NO_WEBGL)
        opened.append(Dashboard(context.new_page(), at.url))
        if script:
            context.add_init_script(script)
        opened[-1].open(query)
        if delay:
            opened[-1].network(delay)
        return opened[-1]

    yield open_link
    for dashboard in opened:
        dashboard.page.context.close()
    assert [fault for dashboard in opened for fault in dashboard.faults] == []
