"""The page's replies as the browser gets them, without a browser."""

import json

from plotly.io.json import to_json_plotly

from components.frame import answer_request
from components.view import id_text


class Reply:
    def __init__(self, link, **request):
        while (reply := answer_request({"link": link, **request}))["partial"] and "papers" in link:
            pass
        self.data = json.loads(to_json_plotly(reply))
        self.link = self.data["link"]
        self.figures = self.data["figures"]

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
