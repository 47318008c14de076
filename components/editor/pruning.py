"""Keeping as much of a scenario as still fits, once its model has been edited."""

import re

from models import InputError, Model

from ..link import MODEL_KEYS, Link
from ..scenario_link import CAMPAIGN_KEY, NAMED_KEY, read_scenario
from ..spread_link import JOINT

_KEPT = (*MODEL_KEYS, "v", "view", "lang", "plan.name")


def without_what_is_gone(link: Link, before: Model) -> Link:
    """Drop the keys that name what is gone, and the values that would hide a new default."""
    model = link.model()
    if model == before:
        return link
    gone = {*before.parameters} - {*model.parameters} | {*before.compartments} - {
        *model.compartments
    }
    dropped = {JOINT, *(["r0.lever"] if link.get("r0.lever") not in model.levers else [])}
    for key, quantity in before.quantities.items():
        if key not in model.quantities or model.quantities[key].default != quantity.default:
            dropped.add(key)
    for key, text in link.items():
        own_words = key in _KEPT or key.endswith(".name")
        if not own_words and gone & {*key.split(".")[1:], *re.split(r"[\s:,]+", text)}:
            dropped |= _with_its_campaign(link, key)
    link = link.changed(dict.fromkeys(dropped))
    try:
        values, refusals = link.read_numbers(lambda key: "." in key and key not in model.quantities)
        read_scenario(link, values)
    except InputError:
        return link.only(_KEPT)
    return link.changed({refusal.field or "": None for refusal in refusals})


def _with_its_campaign(link: Link, key: str) -> set[str]:
    own = key.partition(".")[2] if NAMED_KEY.fullmatch(key) else key
    prefix = key.rpartition(".")[0] + "."
    return (
        {each for each in link if each.startswith(prefix)} if CAMPAIGN_KEY.fullmatch(own) else {key}
    )
