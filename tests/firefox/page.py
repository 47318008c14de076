"""The page in Firefox, as a user handles it, through Mozilla's Marionette."""

import time

from marionette_driver import By, errors
from marionette_driver.keys import Keys

_SECONDS = 90
_NOT_YET = (
    errors.NoSuchElementException,
    errors.StaleElementException,
    errors.ElementNotInteractableException,
    errors.ElementClickInterceptedException,
)
# A driver cannot work the system's file dialog, but can fill in an input that is on the page.
_SHOW_FILE_INPUTS = """const click = HTMLInputElement.prototype.click;
HTMLInputElement.prototype.click = function () {
  if (this.type !== "file") return click.call(this);
  this.id = "file-dialog";
  document.body.append(this);
};"""


def until(look, is_right=bool):
    deadline, found = time.monotonic() + _SECONDS, None
    while time.monotonic() < deadline:
        try:
            if is_right(found := look()):
                return found
        except _NOT_YET as error:
            found = error
        time.sleep(0.1)
    raise AssertionError(f"Still {found!r} after {_SECONDS} s")


class Page:
    until = staticmethod(until)

    def __init__(self, driver, url, downloads, faults):
        self.driver, self.url, self._downloads = driver, url, downloads
        self.faults, self.expected_faults = faults, []

    def open(self, query):
        self.driver.navigate(f"{self.url}/?{query}")
        self.run(_SHOW_FILE_INPUTS)
        self.settle()

    def run(self, script, *arguments):
        return self.driver.execute_script(script, arguments, sandbox=None)

    def find(self, selector):
        """By CSS, or by XPath if it starts with a slash."""
        kind = By.XPATH if selector.startswith("/") else By.CSS_SELECTOR
        return until(
            lambda: next(filter(_is_shown, self.driver.find_elements(kind, selector)), None)
        )

    def settle(self):
        self.find('main[aria-busy="false"]')

    def expect(self, selector, words):
        return until(lambda: self.find(selector).text, lambda text: words in text)

    def expect_r0(self, number):
        until(lambda: self.find("#r0-value").text, lambda text: text == number)

    def click(self, selector):
        until(lambda: self.find(selector).click(), lambda _nothing: True)
        self.settle()

    def press(self, name):
        self.click(f'//*[self::button or self::summary][normalize-space()="{name}"]')

    def field(self, label):
        named = f'@aria-label="{label}" or @id=//label[normalize-space()="{label}"]/@for'
        return self.find(f"//*[self::input or self::textarea][{named}]")

    def type(self, box, text, end=Keys.ENTER):
        box.click()
        self.with_control("a")
        box.send_keys(text + end)
        self.settle()

    def write(self, box, text):
        self.type(box, text, Keys.TAB)

    def with_control(self, letter):
        keys = self.driver.actions.sequence("key", "keyboard")
        keys.key_down(Keys.CONTROL).send_keys(letter).key_up(Keys.CONTROL).perform()

    def mouse(self):
        return self.driver.actions.sequence("pointer", "mouse", {"pointerType": "mouse"})

    def clipboard(self):
        """What a paste gives."""
        self.run(
            'document.body.append(Object.assign(document.createElement("textarea"), {id: "pad"}))'
        )
        self.find("#pad").click()
        self.with_control("v")
        return until(lambda: self.find("#pad").get_property("value"))

    def give_file(self, path):
        self.find("#file-dialog").send_keys(str(path))
        self.run('document.getElementById("file-dialog").remove()')

    def export(self, item):
        self.press("Export")
        self.press(item)

    def downloaded(self, ending):
        def whole():
            is_under_way = any(self._downloads.glob("*.part"))
            found = [each for each in self._downloads.glob(f"*{ending}") if each.stat().st_size]
            return None if is_under_way else found

        return until(whole)[0]

    def drawn(self, chart):
        """The outlines of a chart's lines, or its data if it is drawn with WebGL."""
        script = """const plot = document.querySelector(`#${arguments[0]} .js-plotly-plot`);
        if (plot?.querySelector(".gl-container canvas")) return JSON.stringify(plot.data);
        const paths = [...(plot?.querySelectorAll(".scatterlayer path") ?? [])];
        return paths.map((each) => each.getAttribute("d") + each.getAttribute("transform")).join();
        """
        return self.run(script, chart)


def _is_shown(element):
    return element.is_displayed()
