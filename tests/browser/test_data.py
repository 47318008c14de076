"""From a Thai spreadsheet to a campaign and its chance of success, on one page."""

import io
import re

import numpy as np
import openpyxl
from babel.dates import get_month_names
from playwright.sync_api import expect
from scipy.integrate import odeint

from tests.browser.accessibility import AXE, PHONE, faults_of
from tests.harness import ROOT

INPUTS = ROOT / "tests/data/inputs"
THAI_DIGITS = str.maketrans("0123456789", "๐๑๒๓๔๕๖๗๘๙")


def thai_workbook():
    """Ten weeks of new cases among 20,000 people with an R0 of 3, under a title, with a total."""

    def sir(state, _time):
        infections = 0.3 * state[0] * state[1] / 20_000
        return -infections, infections - 0.1 * state[1]

    expected = -np.diff(odeint(sir, (19_995, 5), np.arange(71))[:, 0])
    counts = np.random.default_rng(1).poisson(expected).tolist()
    months = get_month_names("abbreviated", locale="th")
    book = openpyxl.Workbook()
    for row in (["รายงานผู้ป่วยรายวัน"], [], ["วันที่", "ผู้ป่วย"]):
        book.active.append(row)
    for day, count in zip(np.datetime64("2024-02-01") + np.arange(70), counts, strict=True):
        written = f"{day.item().day} {months[day.item().month]} 2567"
        book.active.append([written.translate(THAI_DIGITS), count])
    book.active.append(["รวม", sum(counts)])
    book.save(saved := io.BytesIO())
    return {"name": "ผู้ป่วย.xlsx", "mimeType": "", "buffer": saved.getvalue()}


def choose(page, file):
    with page.expect_file_chooser() as chooser:
        page.locator(".drop button").click()
    chooser.value.set_files(file)


def finished(page, name):
    job = page.locator(f"[data-job={name}]")
    expect(job).to_have_attribute("data-state", "done", timeout=90_000)
    return job


def test_a_thai_spreadsheet_becomes_a_campaign_with_its_chance(visit):
    dashboard = visit("model=sir&view=data", locale="th-TH", **PHONE)
    page = dashboard.page
    page.evaluate(AXE)
    choose(page, thai_workbook())
    expect(page.locator("#understood-says")).to_contain_text("70 แถว ตั้งแต่ 1 ก.พ. 2567")
    dashboard.press("ผู้ป่วยรายใหม่ในแต่ละช่วง")
    page.locator("[data-act=reveal]").click()
    page.keyboard.type("20,000\n")
    page.locator("#dock-toggle").click()
    dashboard.settle()
    page.locator("[data-job=fit] button").click()
    fit = finished(page, "fit")
    r0 = float(re.search(r"R0 \D+([\d.]+)", page.inner_text("#fit-verdict"))[1])
    assert abs(r0 - 3) < 0.05
    assert faults_of(page) == []
    fit.locator(".job-result .primary").click()
    expect(page.locator("#sure")).to_contain_text("90%")
    assert "ผู้ป่วย" not in page.evaluate("decodeURIComponent(location.href)")
    page.locator("#sure button").first.click()
    dashboard.settle()
    expect(page.locator("#sure strong")).to_contain_text(re.compile(r"9\d%"))
    assert abs(float(dashboard.box("c").input_value()) - 2 / 3) < 0.01
    page.locator("#sure button").last.click()
    finished(page, "outcomes")
    page.locator("[data-job=random] button").click()
    finished(page, "random")
    assert faults_of(page) == []
    dashboard.press("English")
    expect(finished(page, "random")).to_contain_text("The chance that")


def test_a_question_is_asked_and_a_bad_file_leaves_the_counts(visit):
    dashboard = visit("model=sir&view=data")
    page, said = dashboard.page, dashboard.page.locator("#understood-says")
    choose(page, INPUTS / "ambiguous-dates.csv")
    page.locator(".case-reader .banner button").first.click()
    expect(said).to_contain_text("rows, from")
    before = said.inner_text()
    choose(page, INPUTS / "stray-word.csv")
    expect(page.locator(".case-reader .banner")).to_contain_text(re.compile(r"[Rr]ow \d"))
    # The browser itself reports each refusal as an error.
    dashboard.faults[:] = [each for each in dashboard.faults if "status of 422" not in each]
    dashboard.open("model=sir&view=data")
    expect(said).to_have_text(before)
    page.locator(".drop textarea").fill("day\t<b>x</b>\n1\t4\n2\t9")
    expect(page.locator("#cases-table th").last).to_have_text("<b>x</b>")


def test_long_work_shows_progress_leaves_the_sliders_free_and_can_be_cancelled(visit):
    dashboard = visit("model=sir&view=chance&N=1e6&gamma=0.001&chance.runs=20000")
    job = dashboard.page.locator("[data-job=random]")
    dashboard.press("Make the random runs")
    expect(job).to_contain_text("Working…", timeout=90_000)
    dashboard.type("c", "0.5")
    expect(dashboard.r0).to_have_text("150")
    dashboard.press("Cancel")
    expect(job).to_have_attribute("data-state", "idle")


def test_a_mend_is_one_click_and_a_fit_that_is_out_of_date_cannot_be_used(visit):
    dashboard = visit("model=sir&view=data&N=1e5&gamma=0.2&initial.I=10&fit.estimate=beta")
    page, weekly = dashboard.page, [32, 66, 116, 249, 510, 828, 1643, 3547, 5067, 2065]
    table = "\n".join(f"{week}\t{count}" for week, count in enumerate(weekly, 1))
    page.locator(".drop textarea").fill(table)
    dashboard.press("New cases in each period")
    dashboard.press("weeks")
    dashboard.type("N", "2e5")
    # The fit takes the value that is still on its way to the server.
    dashboard.network(300)
    dashboard.box("N").fill("1e5")
    dashboard.press("Fit the model")
    expect(finished(page, "fit")).to_contain_text("The last period looks unfinished")
    dashboard.press("Leave out the last count")
    expect(page.locator("#fit-verdict")).to_contain_text(re.compile(r"R0 of 1\.(49|5)"))
    dashboard.network()
    finished(page, "fit")
    page.reload()
    expect(page.locator("#fit-trend")).to_contain_text("Cases were rising")
    use = page.get_by_role("button", name="Use this fit in Explore")
    dashboard.type("N", "200000")
    expect(use).to_be_disabled()
    dashboard.type("N", "100000")
    use.click()
    expect(page.locator(".fit-strip")).to_contain_text("Fitted to 9 counts")
    dashboard.press("Data")
    page.locator(".drop textarea").fill("day\tn\n1\t4\n2\t9")
    expect(page.locator("#understood-says")).to_contain_text("2 rows")
    assert "looks" not in page.evaluate("sessionStorage.getItem('epidial.results')")
    dashboard.press("Explore")
    expect(page.locator(".fit-strip")).to_contain_text("fitted to earlier counts")
    assert "fit.joint" not in page.url
