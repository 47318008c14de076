"""Posting to Dash's callback route as the page does."""

import json

ROUTE = "/_dash-update-component"


def call(value, given="request", output="reply"):
    return {
        "output": f"{output}.data",
        "outputs": {"id": output, "property": "data"},
        "inputs": [{"id": given, "property": "data", "value": value}],
        "changedPropIds": [f"{given}.data"],
    }


def answer(response, output="reply"):
    assert response.status_code == 200
    return json.loads(response.text)["response"][output]["data"]
