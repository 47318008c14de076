"""The page's replies as the browser gets them, without a browser."""

import orjson

from components.page.background import run_job
from components.page.redraw import answer_request
from components.page.wire import encoded
from components.ui.drawing import id_text


class Reply:
    def __init__(self, link, **request):
        while (reply := answer_request({"link": link, **request}))["partial"] and "papers" in link:
            pass
        self.data = orjson.loads(orjson.dumps(encoded(reply)))
        self.link = self.data["link"]
        self.figures = self.data["figures"]
        self._add_figures(self.figures)

    def _add_figures(self, figures):
        """As assets/js/charts/charts.js does."""
        self.figures |= figures
        for traces in (figure["data"] for figure in figures.values()):
            for trace in traces:
                trace["x"] = traces[trace["x"]]["x"] if isinstance(trace["x"], int) else trace["x"]

    def job(self, name):
        """The props of a job's place; `None` if the page has none."""
        return next((each for each in _places(self.data["parts"]) if each["job"] == name), None)

    def after_job(self, name, progress=lambda _share: None):
        """With the job's result in its place, as assets/js/page/jobs.js puts it there."""
        place = self.job(name)
        result = run_job(progress, {"name": name, "link": self.link or self.data["fallback"]})
        assert (result["inputs"], result["model"]) == (place["inputs"], place["model"])
        shown = result["looks"][place["look"]]
        place["children"] = shown["children"]
        self._add_figures(shown["figures"])
        return self

    def part(self, identifier):
        return self.data["parts"][id_text(identifier)]

    def text(self, identifier):
        return text_of(self.part(identifier)["children"])

    def traces(self, chart):
        return {trace.get("name"): trace for trace in self.figures[chart]["data"]}


def _places(node):
    if isinstance(node, dict) and node.get("type") == "JobPlace":
        yield node["props"]
    elif isinstance(node, dict | list):
        for each in node.values() if isinstance(node, dict) else node:
            yield from _places(each)


def text_of(node):
    if isinstance(node, list):
        return " ".join(filter(None, map(text_of, node)))
    return text_of(node["props"].get("children")) if isinstance(node, dict) else node or ""
