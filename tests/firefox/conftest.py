import re
import shutil
import sys

import pytest

from tests.harness import Server, free_port

_FAULT = re.compile(r'JavaScript error: .*|console\.error: [("].*')
_FIREFOXS_OWN = re.compile(r"(?:resource|chrome|moz-src)://")
_PREFERENCES = {
    # The page is at a number, so only Firefox's own calls home would look up a name.
    "network.dns.disabled": True,
    "network.proxy.type": 0,
    "devtools.console.stdout.content": True,
    "browser.download.folderList": 2,
    "browser.download.alwaysOpenPanel": False,
    "focusmanager.testmode": True,
}


@pytest.fixture(scope="package")
def server():
    with Server() as running:
        yield running


@pytest.fixture
def page(server, tmp_path):
    """Debian's Firefox with a fresh profile. An error in the page fails the test."""
    if sys.platform != "linux":
        pytest.skip("Firefox's driver is pinned for Linux alone.")
    # Only `make test TESTS=` installs the driver, and every run collects this folder.
    from marionette_driver.marionette import Marionette

    from tests.firefox.page import Page

    log, downloads = tmp_path / "firefox.log", tmp_path / "downloads"
    downloads.mkdir()
    program = shutil.which("firefox-esr")
    assert program, "Install Debian's firefox-esr, as `make test TESTS=` does."
    driver = Marionette(
        port=free_port(),
        app="fxdesktop",
        bin=program,
        headless=True,
        gecko_log=str(log),
        workspace=str(tmp_path),
        prefs=_PREFERENCES | {"browser.download.dir": str(downloads)},
    )

    def faults():
        found = _FAULT.findall(log.read_text(errors="replace"))
        return [each for each in found if not _FIREFOXS_OWN.search(each)]

    try:
        driver.start_session()
        driver.set_window_rect(width=1366, height=900)
        opened = Page(driver, server.url, downloads, faults)
        yield opened
        (tmp_path / "page.png").write_bytes(driver.screenshot(format="binary", full=False))
    finally:
        driver.cleanup()
    assert faults() == opened.expected_faults
