"""What other browsers do, forced on Chromium."""

from playwright.sync_api import expect

#: Safari's limit on writing the address, which the test lifts when it likes.
LIMITED_HISTORY = """const write = history.replaceState.bind(history);
history.replaceState = (...rest) => {
  if (window.isLimited) throw new DOMException("More than 100 times", "SecurityError");
  write(...rest);
};"""


def test_results_and_then_the_address_follow_though_safari_refuses_to_write_it(visit):
    dashboard = visit("model=sir", script=LIMITED_HISTORY)
    dashboard.page.evaluate("window.isLimited = true")
    dashboard.type("c", "0.5")
    expect(dashboard.r0).to_have_text("1.5")
    dashboard.page.evaluate("window.isLimited = false")
    dashboard.expect_query("v=1&model=sir&c=0.5")
    expect(dashboard.page.locator("#old-browser")).to_be_hidden()


def test_an_old_browser_is_told_so_and_gets_what_works(visit):
    old = "delete window.MathMLElement; delete AbortSignal.timeout;"
    dashboard = visit("model=sir", script=old)
    notice = dashboard.page.locator("#old-browser")
    expect(notice).to_be_visible()
    expect(notice).to_contain_text("too old")
    expect(notice.locator("[lang=th]")).to_contain_text("เก่าเกินไป")
    expect(dashboard.r0).to_have_text("3")
