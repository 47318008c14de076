"""Keeping as much of a scenario as still fits, once its model has been edited."""

import re

from models import InputError, Model, Quantity

from ..explore.r0_chart import LEVER
from ..fitted import FIT_KEYS
from ..link import MODEL_KEYS, Link
from ..scenario_link import CAMPAIGN_KEY, NAMED_KEY, read_scenario, without_prefix

_KEPT = (*MODEL_KEYS, "v", "view", "lang", "plan.name")
_VALUE_KEY = re.compile(r"((?:s\d\.)?(?:initial\.)?)(\w+)")
_OPTION_KEY = re.compile(r"((?:range|price|fit)\.(?:initial\.)?)(\w+)\.\w+")


def without_what_is_gone(link: Link, before: Model) -> Link:
    """Drop the keys that name what is gone, and the values that would hide a new default."""
    model = link.model()
    if model == before:
        return link
    renames = _renames(before, model)
    link = Link(
        {
            _renamed_key(key, renames): text if _is_kept(key) else _renamed(text, renames)
            for key, text in link.items()
        }
    )
    gone = {*before.parameters, *before.compartments} - {*model.parameters, *model.compartments}
    dropped = {*FIT_KEYS, *([LEVER] if link.get(LEVER) not in model.levers else [])}
    for old_key, quantity in before.quantities.items():
        key = _renamed_key(old_key, renames)
        if key not in model.quantities or not _has_default_of(model.quantities[key], quantity):
            dropped.add(key)
    for key, text in link.items():
        if not _is_kept(key) and gone & {_split_key(key)[1], *re.split(r"[\s:,]+", text)}:
            dropped |= _with_its_campaign(link, key)
    link = link.changed(dict.fromkeys(dropped))
    try:
        values, refusals = link.read_numbers(lambda key: "." in key and key not in model.quantities)
        read_scenario(link, values)
    except InputError:
        return link.only(_KEPT)
    return link.changed({refusal.field or "": None for refusal in refusals})


def _is_kept(key: str) -> bool:
    """Whether its text is no list of ids."""
    return key in _KEPT or key.endswith((".name", ".question", ".currency"))


def _has_default_of(quantity: Quantity, other: Quantity) -> bool:
    # A formula's text changes with a rename.
    are_linked = isinstance(quantity.default, str) and isinstance(other.default, str)
    return are_linked or quantity.default == other.default


def _renames(before: Model, after: Model) -> dict[str, str]:
    """A new id in the place of one that is gone, with the same default, is that one renamed."""
    pairs = zip(before.quantities.values(), after.quantities.values(), strict=False)
    return {
        old.key.removeprefix("initial."): new.key.removeprefix("initial.")
        for old, new in pairs
        if old.key not in after.quantities
        and new.key not in before.quantities
        and old.group == new.group
        and _has_default_of(new, old)
    }


def _split_key(key: str) -> tuple[str, str, str]:
    """What comes before the id in a key, the id, and the rest. The id is empty if it has none."""
    found = _VALUE_KEY.fullmatch(key) or _OPTION_KEY.fullmatch(key)
    return (
        (found[1], found[2], key[found.end(2) :]) if found and not _is_kept(key) else (key, "", "")
    )


def _renamed_key(key: str, renames: dict[str, str]) -> str:
    before, name, after = _split_key(key)
    return before + renames.get(name, name) + after


def _renamed(text: str, renames: dict[str, str]) -> str:
    return re.sub(r"[\w-]+", lambda word: renames.get(word[0], word[0]), text)


def _with_its_campaign(link: Link, key: str) -> set[str]:
    own = key.partition(".")[2] if NAMED_KEY.fullmatch(key) else key
    prefix = key.rpartition(".")[0] + "."
    return {*without_prefix(link, prefix)} if CAMPAIGN_KEY.fullmatch(own) else {key}
