"""What the page posts during a drag: recorded from Chromium, and replayed with new values."""

import random

import orjson

import models
from tests.harness import chromium

from .clients import Update
from .drag import drag


def record(url: str) -> list[dict]:
    """Every request of one drag, from the first move until the page is at rest again."""
    posted: list[str] = []
    with chromium() as browser:
        drag(browser, url, 0, (1366, 768), lambda request: posted.append(request.post_data))
    return [orjson.loads(each) for each in posted if each]


def replaying(recorded: list[dict], link_for: Update, **changes: object) -> Update:
    def update(client: int, count: int) -> bytes:
        call = recorded[(7 * client + count) % len(recorded)]
        link = link_for(client, count).decode()
        mounted = {"view": "explore", "sidebar": link.split("&")[0].removeprefix("model=")}
        value = call["inputs"][0]["value"] | {"link": link, "mounted": mounted} | changes
        return orjson.dumps(call | {"inputs": [call["inputs"][0] | {"value": value}]})

    return update


def education(client: int, _count: int) -> bytes:
    """No value comes twice, and each client has a scenario of its own."""
    return f"model=hbv-seir&initial.I={1 + client}&Delta={random.random():.9f}".encode()


def any_slider(client: int, count: int) -> bytes:
    """Each client moves another slider of another model, to within half of its default."""
    chosen = random.Random(client + 1000 * (count // 20))
    model = chosen.choice(models.list_models())
    key = chosen.choice(model.parameters)
    quantity = model.quantities[key]
    usual = quantity.default if isinstance(quantity.default, float | int) else 0
    value = (usual or quantity.slider[1] / 2) * random.uniform(0.5, 1.5)
    return f"model={model.id}&{key}={min(value, quantity.slider[1]):.9g}".encode()


def plain(_client: int, _count: int) -> bytes:
    """The same drag, on benchmarks/plain_server.py."""
    outputs = [{"id": each, "property": "figure"} for each in ("series", "r0", "phase", "space")]
    call = {
        "output": ".." + "...".join(f"{each['id']}.figure" for each in outputs) + "..",
        "outputs": outputs,
        "inputs": [{"id": "level", "property": "value", "value": random.random()}],
        "changedPropIds": ["level.value"],
    }
    return orjson.dumps(call)
