"""Long work on the page, when others are ahead of it or its worker dies."""

import psutil
from playwright.sync_api import expect

from server.jobs.manager import jobs_at_once
from tests.browser.dashboard import Dashboard
from tests.deploy.test_jobs import ENDLESS, Site
from tests.harness import Server

LONG = "model=sir&view=chance&N=1e6&gamma=0.001&chance.runs=20000"


def test_a_visitor_sees_the_line_move_and_never_sees_a_worker_die(visit):
    with Server() as server:
        site = Site([server], None)
        dashboard = visit(LONG, at=server)
        job = dashboard.page.locator("[data-job=random]")
        others = [site.begun(ENDLESS, visitor=n) for n in range(jobs_at_once())]
        ahead = site.post(ENDLESS, visitor="ahead")
        job.locator("button").click()
        expect(job).to_contain_text("Waiting for a turn: number 2 in line.")
        site.cancel(ahead)
        expect(job).to_contain_text("number 1 in line")
        for handles in others:
            site.cancel(handles)
        expect(job).to_contain_text("Working…")

        (worker,) = psutil.Process(server.process.pid).children()
        with dashboard.page.expect_request(lambda each: "visitor=" in each.url) as again:
            worker.kill()
        expect(job).to_have_attribute("data-state", "working")

        tab = Dashboard(dashboard.page.context.new_page(), server.url)
        tab.open(LONG)
        with tab.page.expect_request(lambda each: "visitor=" in each.url) as second:
            tab.page.locator("[data-job=random] button").click()
        assert second.value.url == again.value.url
        tab.page.close()
        dashboard.page.close()
