"""What axe finds on a page, and whether it scrolls sideways."""

from importlib.resources import files

AXE = (files("axe_playwright_python") / "axe.min.js").read_text("utf-8")
PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}


def faults_of(page):
    """`AXE` must have been evaluated in it."""
    found = page.evaluate("axe.run({ resultTypes: ['violations'] }).then(all => all.violations)")
    faults = [(each["id"], node["html"][:120]) for each in found for node in each["nodes"]]
    width = page.evaluate("document.documentElement.scrollWidth")
    return faults + [("too wide", width)] * (width > page.viewport_size["width"])
