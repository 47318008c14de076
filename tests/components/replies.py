"""The page's replies as the browser gets them, without a browser."""

import orjson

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
        # As assets/js/charts/charts.js does.
        for traces in (figure["data"] for figure in self.figures.values()):
            for trace in traces:
                trace["x"] = traces[trace["x"]]["x"] if isinstance(trace["x"], int) else trace["x"]

    def part(self, identifier):
        return self.data["parts"][id_text(identifier)]

    def text(self, identifier):
        return text_of(self.part(identifier)["children"])

    def traces(self, chart):
        return {trace.get("name"): trace for trace in self.figures[chart]["data"]}


def text_of(node):
    if isinstance(node, list):
        return " ".join(filter(None, map(text_of, node)))
    return text_of(node["props"].get("children")) if isinstance(node, dict) else node or ""
