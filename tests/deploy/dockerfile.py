"""Reads as much of a Dockerfile as ours uses."""

import json

from tests.harness import ROOT


def stages():
    """For each stage, its instructions as (verb, rest)."""
    text = (ROOT / "Dockerfile").read_text().replace("\\\n", " ")
    found = []
    for line in text.splitlines():
        if line.strip() and not line.startswith("#"):
            verb, rest = line.split(maxsplit=1)
            if verb == "FROM":
                found.append([])
            found[-1].append((verb, rest))
    return found


def command(rest):
    """Of a CMD or a HEALTHCHECK."""
    return json.loads(rest[rest.index("[") :])
