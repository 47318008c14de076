"""What leaves the page is what is on it, on a slow network too."""

import io
import json
import re

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.components.views.test_own_models import link_to
from tests.own_models import SIS, dengue_text

CLIPBOARD = {"permissions": ["clipboard-read", "clipboard-write"]}
#: As over plain HTTP. The test keeps a way of its own to read what was copied.
NO_CLIPBOARD = """window.copied = navigator.clipboard.readText.bind(navigator.clipboard);
delete Navigator.prototype.clipboard;"""
RECORD_PRINT = """window.print = () => {
  window.printed = [
    document.querySelector("main").ariaBusy, document.querySelector("#sheet h2").textContent,
  ];
};"""


@pytest.fixture
def delay():
    return 300


def copied(dashboard, reader="navigator.clipboard.readText()"):
    dashboard.page.locator("#copy-link").click()
    expect(dashboard.page.locator("#copy-link .when-done")).to_be_visible()
    link = dashboard.page.evaluate(reader)
    dashboard.page.evaluate("document.getElementById('copy-link').classList.remove('done')")
    return link


def test_a_link_and_a_file_hold_what_was_just_typed_or_say_what_is_wrong(visit):
    dashboard = visit("model=sir", **CLIPBOARD)
    dashboard.box("c").fill("0.25")
    assert copied(dashboard) == f"{dashboard.url}/?v=1&model=sir&c=0.25"
    dashboard.box("c").fill("0.75")
    saved = json.loads(dashboard.download("Save the scenario file").read_text())
    assert saved["parameters"]["c"] == 0.75
    expect(dashboard.notice).to_be_hidden()
    dashboard.box("c").fill("97")
    assert copied(dashboard).endswith("c=97")
    expect(dashboard.notice).to_contain_text(re.compile("holds the error.*is a share"))
    dashboard.export("Curves as CSV")
    expect(dashboard.notice).to_contain_text(re.compile("Nothing was saved.*is a share"))


def test_without_the_clipboard_a_long_link_is_copied_whole(visit):
    dashboard = visit("view=model&editor.mode=text", script=NO_CLIPBOARD, **CLIPBOARD)
    page, text = dashboard.page, dengue_text() + "".join(f"# {n**7}\n" for n in range(350))
    page.locator("#model-text").fill(text)
    link = copied(dashboard, "copied()")
    assert len(link) > 3900
    page.evaluate("document.execCommand = () => false")
    page.locator("#copy-link").click()
    expect(page.locator("#link-to-copy textarea")).to_have_value(link)
    # An app puts its keys before the "#".
    other = visit(f"fbclid=x&igsh=y#{link.partition('#')[2]}")
    expect(other.page.locator("#model-text")).to_have_value(text)
    expect(other.page.locator("#problems")).to_be_empty()


def test_printing_waits_for_the_page(visit):
    dashboard = visit("model=sir&view=brief", script=RECORD_PRINT)
    page = dashboard.page
    for question, start in (
        ("By the button?", dashboard.button("Print or save as PDF").click),
        ("By the keys?", lambda: page.keyboard.press("Control+p")),
    ):
        page.evaluate("window.printed = null")
        page.get_by_label("Your question").fill(question)
        start()
        page.wait_for_function("() => window.printed")
        assert page.evaluate("printed") == ["false", question]
    page.get_by_label("Your question").fill("By the browser's menu?")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    expect(page.locator("body")).to_have_attribute("data-unfinished", re.compile("before the page"))


def test_the_first_picture_in_thai_has_its_text(visit):
    page = visit("model=sir&lang=th").page
    pictures = []
    for _each in range(2):
        page.locator("#chart-series").hover()
        with page.expect_download() as saved:
            page.locator("#chart-series").get_by_role("button", name="PNG").click()
        picture = Image.open(io.BytesIO(saved.value.path().read_bytes())).convert("L")
        pictures.append(np.array(picture))
        page.wait_for_timeout(100)
    assert np.array_equal(*pictures)
    # Left of the axis there is nothing but its labels.
    assert (pictures[0][:, :90] < 128).sum() > 300


def test_files_say_that_the_draft_has_an_error_and_a_bad_price_opens(visit, tmp_path):
    dashboard = visit(link_to(SIS, view="model", **{"editor.mode": "text"}))
    dashboard.page.locator("#model-text").fill(SIS + "x")
    dashboard.download("The scenario as SBML")
    expect(dashboard.notice).to_contain_text("made from the last model that worked")
    dashboard.open("model=sir&view=plan&c1.on=c&c1.to=0.5")
    price = dashboard.page.locator('[id=\'{"field":"price.c.fixed"}\']')
    price.fill("50000 baht")
    saved = dashboard.download("Save the scenario file")
    expect(dashboard.notice).to_contain_text("while the page holds an error")
    dashboard.open("")
    dashboard.open_file(saved)
    expect(price).to_have_value("50000 baht")
    dashboard.page.reload()
    expect(price).to_have_value("50000 baht")
    expect(price).to_have_attribute("aria-invalid", "true")
    expect(dashboard.page.get_by_label("Level", exact=True)).to_have_value("0.5")
    price.fill("50000")
    price.press("Enter")
    dashboard.settle()
    dashboard.page.reload()
    expect(price).to_have_value("50000")


def test_offline_nothing_stale_is_copied(visit):
    dashboard = visit("model=sir", **CLIPBOARD)
    dashboard.page.evaluate("navigator.clipboard.writeText('before')")
    with dashboard.offline():
        dashboard.box("c").fill("0.25")
        dashboard.page.locator("#copy-link").click()
        expect(dashboard.notice).to_contain_text("cannot be reached")
    assert dashboard.page.evaluate("navigator.clipboard.readText()") == "before"
