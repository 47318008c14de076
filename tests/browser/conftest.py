import pytest

from tests.harness import Server, chromium

from .dashboard import Dashboard


@pytest.fixture(scope="package")
def server():
    with Server() as running:
        yield running


@pytest.fixture(scope="package")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def visit(browser, server):
    """Opens a link in a fresh profile. A console error or a foreign request fails the test."""
    opened = []

    def open_link(query="", at=server, **options):
        context = browser.new_context(**{"viewport": {"width": 1366, "height": 768}, **options})
        opened.append(Dashboard(context.new_page(), at.url))
        opened[-1].open(query)
        return opened[-1]

    yield open_link
    for dashboard in opened:
        dashboard.page.context.close()
    assert [fault for dashboard in opened for fault in dashboard.faults] == []
