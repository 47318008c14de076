"""Phones, the keyboard, screen readers, and browsers that lack something."""

import pytest
from playwright.sync_api import expect

from components.views.listing import VIEWS
from tests.browser.accessibility import AXE, PHONE, faults_of

# What 200% zoom leaves of 1366×768.
ZOOMED = {"viewport": {"width": 683, "height": 384}, "device_scale_factor": 2}
PLAN = "model=sir&c1.on=c&c1.to=0.7&c1.start=20&s1.beta=0.2&goal.kind=peak&price.c.fixed=1"
PLACES = [
    *(f"{PLAN}&range.beta.high=0.4&papers.paper=hbv-svir&view={view}" for view in VIEWS),
    "view=model&editor.mode=text&edit.start=template+sis&edit.flows.0.rate=βSI",
    "play.show=on&compare.parameter=Delta&psi=nonsense",
    "view=learn&learn.lesson=threshold",
    "view=learn&learn.lesson=threshold&learn.guess=2&learn.answer=0.34",
    "view=learn&learn.lesson=timing&learn.sheet=on",
]


# Each language meets each theme, and each meets a phone.
@pytest.mark.parametrize(
    ("locale", "theme", "screen"),
    [
        ("en", "light", {}),
        ("th", "dark", PHONE),
        pytest.param("th", "light", ZOOMED | {"webgl": True}, marks=pytest.mark.slow),
        pytest.param("en", "dark", PHONE | {"webgl": True}, marks=pytest.mark.slow),
    ],
)
def test_no_view_breaks_a_rule_or_scrolls_sideways(visit, locale, theme, screen):
    dashboard = visit(locale=locale, color_scheme=theme, reduced_motion="reduce", **screen)
    page, faults = dashboard.page, {}
    page.evaluate(AXE)
    for place in PLACES:
        page.evaluate("link => epidial.history.replace(link)", place)
        dashboard.settle()
        faults[place] = faults_of(page)
    page.locator("[data-act=glossary]").first.click()
    faults["glossary"] = faults_of(page)
    assert {place: found for place, found in faults.items() if found} == {}


def swipe(page, start, end, before_lifting=lambda: None):
    touch = page.context.new_cdp_session(page)
    for step in range(9):
        x, y = (a + (b - a) * step / 8 for a, b in zip(start, end, strict=True))
        kind = "touchMove" if step else "touchStart"
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
        page.evaluate("new Promise(requestAnimationFrame)")
    before_lifting()
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_a_finger_sees_the_lever_r0_and_a_chart_together(visit):
    dashboard = visit("lang=th", **PHONE)
    page, thumb = dashboard.page, dashboard.control("Delta").get_by_role("slider")

    def all_in_sight():
        expect(dashboard.r0).to_have_text("0")
        for part in (dashboard.r0, thumb):
            expect(part).to_be_in_viewport(ratio=0.99)
        chart = page.locator("#chart-series").bounding_box()
        floor = page.locator(".dock").bounding_box()["y"]
        assert chart["y"] >= 0
        assert chart["y"] + chart["height"] <= floor + 12

    swipe(page, middle(thumb), (359, middle(thumb)[1]), all_in_sight)


@pytest.mark.parametrize("chart", ["chart-series", "chart-3d"])
def test_a_swipe_on_a_chart_scrolls_the_page(visit, chart):
    dashboard = visit(webgl=chart == "chart-3d", **PHONE)
    page, place = dashboard.page, dashboard.page.locator(f"#{chart}")
    place.evaluate("place => place.scrollIntoView({ block: 'center' })")
    expect(place.locator(".js-plotly-plot")).to_be_visible()
    before, (x, y) = page.evaluate("scrollY"), middle(place)
    swipe(page, (x, y), (x, y + 100))
    page.wait_for_function("before => scrollY < before - 30", arg=before)


def test_the_keyboard_reaches_the_lever_and_the_verdict_is_said_once(visit):
    dashboard = visit("model=sir")
    page, thumb = dashboard.page, dashboard.control("c").get_by_role("slider")
    for _press in range(30):
        page.keyboard.press("Tab")
        if thumb.evaluate("thumb => thumb === document.activeElement"):
            break
    expect(thumb).to_be_focused()
    expect(thumb).not_to_have_css("outline-style", "none")
    expect(page.locator("#announcer")).to_be_empty()
    page.keyboard.press("End")
    expect(dashboard.r0).to_have_text("0")
    expect(page.locator("#announcer")).to_contain_text(page.inner_text("#verdict-spread"))


def test_a_chart_has_words_a_table_and_lines_of_different_kinds(visit):
    dashboard = visit("model=sir")
    page = dashboard.page
    # The peak of SIR: 1000 − (1000/3)(1 + ln 2.997).
    expect(page.locator("#chart-series .chart-summary")).to_contain_text("300.8")
    page.locator("#chart-series .corner").press("Enter")
    expect(page.locator("#chart-table td", has_text="300.8")).to_be_visible()
    dashes = dashboard.plot("chart-series", "plot.data.map(trace => trace.line?.dash)")[:3]
    assert len(set(dashes)) == 3


def test_without_webgl_the_3d_chart_is_flat_and_says_so(visit):
    dashboard = visit("model=sir", webgl=False)
    expect(dashboard.page.locator("#chart-3d .no-webgl")).to_contain_text("WebGL")
    expect(dashboard.page.locator("#chart-3d .scatterlayer .trace").first).to_be_attached()


def test_with_reduced_motion_play_waits_to_be_asked(visit):
    page = visit("play.show=on", reduced_motion="reduce").page
    expect(page.get_by_role("button", name="Play", exact=True)).to_be_visible()
    expect(page.locator("#play-time")).to_have_text("0 days")
