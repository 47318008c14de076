import re

import pytest
from playwright.sync_api import expect

from tests.catalog import TEACHING_MODELS
from tests.harness import Server

CHARTS = ("chart-series", "chart-r0", "chart-phase", "chart-3d")


def test_dragging_education_takes_r0_through_one_while_all_charts_follow(visit):
    dashboard = visit("v=1&model=hbv-seir&Delta=0", webgl=True)
    expect(dashboard.r0).to_have_text("36.43")
    expect(dashboard.verdict).to_contain_text("0.9726")
    dashboard.grab("Delta")
    for share, words in ((0.9, "spreads"), (0.99, "dies out")):
        before = {chart: dashboard.plot(chart) for chart in CHARTS}
        dashboard.slide("Delta", share)
        dashboard.settle()
        level = float(dashboard.box("Delta").input_value())
        assert level == pytest.approx(share, abs=0.008)
        assert float(dashboard.r0.inner_text()) == pytest.approx(36.434199 * (1 - level), rel=1e-3)
        expect(dashboard.verdict).to_contain_text(words)
        assert all(dashboard.plot(chart) != before[chart] for chart in CHARTS)
    dashboard.page.mouse.up()
    dashboard.expect_query(f"v=1&model=hbv-seir&Delta={level}")


def test_the_last_value_wins_with_one_request_in_flight(visit):
    dashboard = visit()
    held = []
    dashboard.page.route("**/_dash-update-component", lambda route: held.append(route))
    dashboard.grab("Delta")
    for share in (0.1, 0.7, 1.2):
        dashboard.slide("Delta", share)
    dashboard.page.mouse.up()
    dashboard.page.wait_for_timeout(300)
    assert len(held) == 1
    dashboard.page.unroute("**/_dash-update-component")
    expect(dashboard.r0).to_have_text("0")
    expect(dashboard.control("Delta").get_by_role("slider")).to_have_attribute("aria-valuenow", "1")


def test_every_model_has_its_controls_and_fits_one_screen(visit):
    dashboard = visit("model=sir")
    for model, r0 in zip(TEACHING_MODELS, ("18.22", "1.347", "3.633", "0.1315", "3"), strict=True):
        dashboard.choose("Model", model.title)
        expect(dashboard.r0).to_have_text(r0)
        for key in model.quantities:
            assert dashboard.control(key).locator("[role=slider]").count() == 1
            assert dashboard.control(key).locator("input").count() == 1
            assert dashboard.control(key).is_visible() == (key in model.levers)
        for selector in (
            "#verdict",
            "#chart-series",
            "#chart-r0",
            f"[data-parameter={model.levers[0]}]",
        ):
            expect(dashboard.page.locator(selector)).to_be_in_viewport(ratio=0.99)
    dashboard.page.go_back()
    expect(dashboard.r0).to_have_text("0.1315")


def test_typed_values_stay_exact_through_tabbing_and_reload(visit):
    dashboard = visit()
    for text, r0 in (("0,75", "9.109"), ("90%", "3.643")):
        dashboard.type("Delta", text)
        expect(dashboard.r0).to_have_text(r0)
    dashboard.type("beta", "5.123456789012e-7")
    dashboard.box("Omega").focus()
    for _press in range(12):
        dashboard.page.keyboard.press("Shift+Tab")
    dashboard.settle()
    dashboard.expect_query("v=1&model=hbv-seir&Delta=0.9&beta=5.123456789012e-7")
    dashboard.page.reload()
    expect(dashboard.box("beta")).to_have_value("5.123456789012e-7")
    dashboard.press("Reset Education (Δ)")
    expect(dashboard.box("Delta")).to_have_value("0.5")


def test_a_log_slider_spans_decades_and_a_linked_value_follows(visit):
    dashboard = visit()
    dashboard.box("mu")
    dashboard.control("mu").get_by_role("slider").press("End")
    expect(dashboard.box("mu")).to_have_value("0.01")
    expect(dashboard.box("Omega")).to_have_value("0.01")
    dashboard.grab("mu")
    dashboard.slide("mu", 0.5)
    dashboard.page.mouse.up()
    dashboard.settle()
    assert float(dashboard.box("mu").input_value()) == pytest.approx(1e-4, rel=0.05)


def test_undo_and_redo_take_a_drag_as_one_step(visit):
    dashboard = visit()
    dashboard.choose("Preset", "No campaign")
    dashboard.grab("Delta")
    for share in (0.3, 0.6, 1.2):
        dashboard.slide("Delta", share)
    dashboard.page.mouse.up()
    expect(dashboard.r0).to_have_text("0")
    dashboard.press("Undo")
    expect(dashboard.r0).to_have_text("36.43")
    dashboard.page.keyboard.press("Control+z")
    dashboard.expect_query("v=1&model=hbv-seir")
    expect(dashboard.page.get_by_role("button", name="Undo")).to_be_disabled()
    dashboard.page.keyboard.press("Control+Shift+z")
    dashboard.press("Redo")
    expect(dashboard.box("Delta")).to_have_value("1")


def test_bad_input_keeps_the_charts_and_can_be_mended(visit):
    dashboard = visit("Delta=0")
    drawn = dashboard.plot("chart-series")
    dashboard.type("Delta", "<b>lots</b>")
    expect(dashboard.control("Delta")).to_contain_text("“<b>lots</b>” is not a number")
    expect(dashboard.page.locator("#problems")).to_contain_text("out of date")
    assert dashboard.plot("chart-series") == drawn
    dashboard.type("horizon", "200")
    expect(dashboard.box("Delta")).to_have_value("<b>lots</b>")
    dashboard.type("Delta", "0.9")
    expect(dashboard.page.locator("#problems")).to_be_empty()
    dashboard.expect_query("v=1&model=hbv-seir&Delta=0.9&horizon=200")


def test_a_broken_link_offers_the_way_out(visit):
    dashboard = visit("model=sir&c=0.5&gama=2&beta=%zz")
    expect(dashboard.control("beta").get_by_text("is not a number")).to_be_visible()
    dashboard.press("Remove it")
    dashboard.press("Reset it")
    dashboard.expect_query("v=1&model=sir&c=0.5")


def test_a_province_can_be_resized_keeping_r0(visit):
    dashboard = visit()
    for population, r0 in (("400,000", "7287"), ("800000", "36.43")):
        dashboard.type("N", population)
        expect(dashboard.r0).to_have_text(r0)
        dashboard.press("Resize, keeping R0")
        expect(dashboard.r0).to_have_text("18.22")
        expect(dashboard.page.locator("#resize-offer")).to_be_empty()


def test_chart_options_travel_in_the_link(visit):
    dashboard = visit()
    dashboard.press("Lock axis")
    locked = dashboard.plot("chart-series", "plot.layout.yaxis.range")
    dashboard.type("N", "100")
    assert dashboard.plot("chart-series", "plot.layout.yaxis.range") == locked
    for name in ("Log", "Effective R", "Compare levels"):
        dashboard.press(name)
    dashboard.choose("y axis", "Exposed")
    again = visit(dashboard.page.url.partition("?")[2])
    assert again.plot("chart-series", "plot.layout.yaxis.type") == "log"
    assert again.plot("chart-phase", "plot.layout.yaxis.title.text") == "Exposed (E)"
    assert all(again.plot(chart) == dashboard.plot(chart) for chart in CHARTS)


def test_the_camera_and_hidden_lines_stay_put(visit):
    dashboard = visit(viewport={"width": 1366, "height": 1100}, webgl=True)
    camera = "plot._fullLayout.scene._scene.getCamera().eye"
    first = dashboard.plot("chart-3d", camera)
    dashboard.page.locator("#chart-series .legendtoggle").first.click()
    area, mouse = dashboard.page.locator("#chart-3d").bounding_box(), dashboard.page.mouse
    mouse.move(area["x"] + 200, area["y"] + 150)
    mouse.down()
    mouse.move(area["x"] + 300, area["y"] + 170, steps=5)
    mouse.up()
    dashboard.page.wait_for_timeout(500)
    turned = dashboard.plot("chart-3d", camera)
    assert turned != pytest.approx(first, abs=0.1)
    dashboard.grab("Delta")
    dashboard.slide("Delta", 0.9, steps=20)
    mouse.up()
    dashboard.settle()
    assert dashboard.plot("chart-3d", camera) == pytest.approx(turned, abs=0.02)
    assert dashboard.plot("chart-series")[0]["visible"] == "legendonly"


def test_charts_follow_the_theme(visit):
    dashboard = visit(color_scheme="dark")
    assert dashboard.plot("chart-r0", "plot.layout.paper_bgcolor") == "#1c222b"
    dashboard.press("Light or dark")
    assert dashboard.plot("chart-r0", "plot.layout.paper_bgcolor") == "#ffffff"


def test_the_page_says_when_the_server_is_away_and_recovers(visit):
    with Server() as server:
        dashboard = visit(at=server)
        server.stop()
        dashboard.box("Delta").fill("0")
        dashboard.box("Delta").press("Enter")
        expect(dashboard.page.locator("#offline")).to_be_visible()
        expect(dashboard.r0).to_have_text("18.22")
        server.start()
        expect(dashboard.r0).to_have_text("36.43")
        expect(dashboard.page.locator("#offline")).to_be_hidden()
    unreachable = re.compile("ERR_CONNECTION|ERR_EMPTY_RESPONSE")
    dashboard.faults[:] = [fault for fault in dashboard.faults if not unreachable.search(fault)]
