"""The main paths, in Firefox. The numbers are those that the Chromium tests expect."""

import json
from datetime import date

import openpyxl
import pytest
from PIL import Image

from tests.models.cases.test_workbooks import workbook
from tests.own_models import dengue_text

pytestmark = pytest.mark.slow
CHARTS = ("chart-series", "chart-r0", "chart-phase", "chart-3d")


def test_an_error_in_the_page_would_be_noticed(page):
    page.open("model=sir")
    page.run('console.error("logged"); setTimeout(() => { throw Error("thrown"); })')
    page.expected_faults = page.until(page.faults, lambda found: len(found) == 2)


def test_a_drag_takes_r0_through_one_and_four_charts_follow(page):
    page.open("model=hbv-seir&Delta=0")
    page.expect_r0("36.43")
    page.expect("#verdict", "spreads")
    page.run('document.getElementById("chart-3d").scrollIntoView({block: "end"})')
    before = {chart: page.until(lambda chart=chart: page.drawn(chart)) for chart in CHARTS}
    control = '[data-parameter="Delta"]'
    track = page.find(f"{control} .mantine-Slider-track")
    thumb = page.find(f"{control} [role=slider]")
    page.mouse().pointer_move(0, 0, origin=thumb).pointer_down().perform()
    page.mouse().pointer_move(round(0.49 * track.rect["width"]), 0, 400, origin=track).perform()
    page.expect("#verdict", "dies out")
    page.mouse().pointer_up().perform()
    page.settle()
    level = float(page.find(f"{control} input").get_property("value"))
    assert level == pytest.approx(0.99, abs=0.01)
    page.expect_r0(f"{36.434199 * (1 - level):.4g}")
    for chart in CHARTS:
        page.until(lambda chart=chart: page.drawn(chart) not in ("", before[chart]))


def test_a_link_that_is_copied_in_thai_opens_in_thai(page):
    page.open("model=hbv-seir")
    page.type(page.find('[data-parameter="Delta"] input'), "๙๐%")
    page.press("ไทย")
    verdict = page.expect("#verdict", "โรค")
    page.click("#copy-link")
    address, _mark, query = page.clipboard().partition("?")
    assert address == f"{page.url}/"
    page.run("localStorage.clear()")
    page.open("model=sir")
    page.open(query)
    page.expect_r0("3.643")
    page.expect("#verdict", verdict)


def test_a_plan_is_made_saved_opened_and_exported(page):
    page.open("model=rotavirus-seir")
    page.press("Plan")
    page.press("Add a campaign")
    typed = {"Start date (optional)": "2027-01-01", "Start": "2027-03-01", "End": "+365"}
    for label, text in typed.items():
        page.type(page.field(label), text)
    says = page.expect("#schedule-says", "of 3,540 infections")
    page.export("Save the scenario file")
    file = page.downloaded(".json")
    (campaign,) = json.loads(file.read_bytes())["campaigns"]
    assert (campaign["start"], campaign["end"]) == (59, 424)
    page.open("model=sir")
    page.export("Open a scenario or model file")
    page.give_file(file)
    page.expect("#schedule-says", says)
    page.export("Everything as an Excel workbook")
    rows = [*openpyxl.load_workbook(page.downloaded(".xlsx"))["Over time"].values]
    assert (len(rows), rows[60][1].date()) == (732, date(2027, 3, 1))


def test_a_chart_is_saved_as_a_picture(page):
    page.open("model=sir")
    chart = page.find("#chart-series")
    page.mouse().pointer_move(0, 0, origin=chart).perform()
    page.click('#chart-series [aria-label="Save as PNG"]')
    with Image.open(page.downloaded(".png")) as picture:
        assert picture.width == pytest.approx(3 * chart.rect["width"], abs=6)
        assert len(picture.getcolors(2**24)) > 100


def test_a_model_is_written_and_analysed(page):
    page.open("model=sir")
    page.press("Model")
    page.press("Text")
    page.write(page.field("The model file"), dengue_text())
    page.expect_r0("2.366")
    page.press("Analyse it")
    fraction = page.find("main mfrac")
    above, below = (each.rect for each in fraction.find_elements("css selector", ":scope > *"))
    assert above["y"] + above["height"] <= below["y"]


def test_counts_from_thai_excel_are_asked_about_and_fitted(page, tmp_path):
    # One in ten recovers each day, and nobody is infected anew. Excel stored 2567 as 1967.
    ill = [90.4837, 81.8731, 74.0818, 67.032]
    rows = [[date(1967, 2, day), count] for day, count in enumerate(ill, 1)]
    (file := tmp_path / "ผู้ป่วย.xlsx").write_bytes(workbook([["date", "ill"], *rows]))
    page.open("model=sir&view=data&beta=0&initial.I=100&gamma=0.5&fit.estimate=gamma")
    page.click(".drop button")
    page.give_file(file)
    page.click('//button[contains(., "2567, which is 2024")]')
    page.expect("#understood-says", "4 rows, from 2024-02-01 to 2024-02-04")
    page.click("""//button[contains(@data-set, '"ill"')]""")
    page.press("Fit the model")
    page.find("[data-job=fit][data-state=done]")
    page.press("Use this fit in Explore")
    page.expect(".fit-strip", "Fitted to 4 counts")
    gamma = page.run("""return document.querySelector('[data-parameter="gamma"] input').value""")
    assert float(gamma) == pytest.approx(0.1, rel=1e-3)
