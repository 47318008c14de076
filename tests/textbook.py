"""Small models in a short notation, and the samples in tests/data/faults."""

import re

import tomlkit

import models
from tests.harness import ROOT

_MARKS = {"!": {"role": "infectious"}, "?": {"role": "infected"}, "~": {"vector": True}}


def sample(name, old="", new=""):
    text = (ROOT / f"tests/data/faults/{name}.toml").read_text()
    assert old in text
    return models.parse_model(text.replace(old, new))


def written(compartments, parameters, flows, terms="", **top):
    """A model from lists split by semicolons.

    In `S=990; E?=0; I!=10; Z!~=0`, ? is infected, ! infectious and ~ a vector. In `c%=0; nu^=0`,
    % is a lever that is a share, and ^ one that is a rate. `S => I: b*S*I` is an infection, and
    `I -> : g*I` another flow.
    """
    file = {"id": "written", "time_unit": "day", "horizon": 300, **top}
    file["compartments"] = {
        name: {"initial": value} | {k: v for mark in marks for k, v in _MARKS[mark].items()}
        for name, marks, value in _entries(compartments)
    }
    file["parameters"] = {
        name: {"default": value, "campaign": bool(marks), "share": marks == "%"}
        for name, marks, value in _entries(parameters)
    }
    file["terms"] = {name: value for name, _marks, value in _entries(terms)}
    file["flows"] = []
    for flow in flows.split(";"):
        source, arrow, target, rate = re.fullmatch(
            r"\s*(\w*)\s*([=-])>\s*(\w*)\s*:(.*)", flow, re.DOTALL
        ).groups()
        ends = {key: name for key, name in {"from": source, "to": target}.items() if name}
        file["flows"].append(ends | {"rate": rate.strip(), "infection": arrow == "="})
    return models.parse_model(tomlkit.dumps(file))


def _entries(text):
    for entry in filter(str.strip, text.split(";")):
        name, marks, value = re.fullmatch(r"\s*(\w+)([!?~%^]*)=(.*)", entry, re.DOTALL).groups()
        try:
            yield name, marks, float(value)
        except ValueError:
            yield name, marks, value.strip()
