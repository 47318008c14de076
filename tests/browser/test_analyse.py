from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect


def click_at(dashboard, chart, x, y):
    """Click a point given in the chart's own units."""
    dashboard.page.locator(f"#{chart}").scroll_into_view_if_needed()
    area = dashboard.page.locator(f"#{chart} .nsewdrag").bounding_box()
    across, down = dashboard.plot(
        chart, f"[plot._fullLayout.xaxis.d2p({x}), plot._fullLayout.yaxis.d2p({y})]"
    )
    dashboard.page.mouse.move(area["x"] + across, area["y"] + down, steps=3)
    dashboard.page.wait_for_timeout(200)
    dashboard.page.mouse.down()
    dashboard.page.mouse.up()


def test_analyse_shares_the_scenario_and_follows_it(visit):
    dashboard = visit("model=hbv-svir&k=0")
    dashboard.press("Analyse")
    steps = dashboard.page.locator("#derivation-steps")
    expect(steps.locator("mfrac").first).to_be_visible()
    dashboard.type("theta", "0")
    expect(steps).to_contain_text("7.431885")
    click_at(dashboard, "chart-contours", 1, 0.8)
    expect(dashboard.box("theta")).to_have_value("1")
    expect(dashboard.box("k")).to_have_value("0.8")
    expect(dashboard.page.locator("#equilibria-says")).to_contain_text("no endemic state")
    dashboard.press("Explore")
    dashboard.expect_query("v=1&model=hbv-svir&theta=1&k=0.8&r0.lever=k")


def test_a_click_in_the_phase_portrait_starts_a_trajectory(visit):
    dashboard = visit("model=sir")
    click_at(dashboard, "chart-phase", 700, 250)
    expect(dashboard.page.get_by_role("button", name="Clear")).to_be_visible()
    dashboard.settle()
    (path,) = (each for each in dashboard.plot("chart-phase") if each["name"] == "From a click")
    assert (path["x"][0], path["y"][0]) == pytest.approx((700, 250), rel=0.02)
    dashboard.press("Clear")
    dashboard.expect_query("v=1&model=sir")


def test_a_papers_figure_opens_in_explore(visit):
    dashboard = visit("view=papers&papers.paper=hbv-svir")
    expect(dashboard.page.get_by_role("row", name="I* ")).to_contain_text("differs")
    dashboard.press("Rotavirus: education (Phuket)")
    drawn = dashboard.plot("rotavirus-seir-figure-6")
    dashboard.page.get_by_role("link", name="Open in Explore").nth(5).click()
    expect(dashboard.r0).to_have_text("0.7486")
    dashboard.settle()
    assert [each["y"] for each in dashboard.plot("chart-series")[:5]] == [
        each["y"] for each in drawn
    ]
    dashboard.page.go_back()
    expect(dashboard.page.get_by_text("What it asks.")).to_be_visible()
    assert parse_qs(urlsplit(dashboard.page.url).query)["papers.paper"] == ["rotavirus-seir"]
