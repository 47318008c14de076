"""Keeping as much of a scenario as still fits once its model is edited, and naming the rest."""

import re
from collections.abc import Collection

from models import InputError, Model, Quantity, _, internal

from ...figures.r0_chart import LEVER
from ...inputs import levels
from ...inputs.fit import FIT_KEYS
from ...link.query import MODEL_KEYS, Link
from ...link.scenarios import CAMPAIGN_KEY, read_named, read_scenario, without_prefix
from ...ui.problems import key_of
from .kept_fit import fit_after_edit

#: A key that holds an id: what stands before the id, the id, and the rest.
_KEY_WITH_ID = re.compile(
    r"(?:(?P<plan>s\d\.)?|(?P<kind>range|price|fit)\.)(?P<initial>initial\.)?(?P<id>\w+)"
    r"(?(kind)\.\w+)"
)
#: Keys whose text is a list of ids, which can do without one of them.
_LISTS = ("series.show", "fit.estimate", "present.sliders")
#: Keys whose text names ids, and means nothing without them.
_CHOICES = re.compile(
    r"(s\d\.)?c\d+\.on|(phase|space|surface)\.[xyz]|phase\.starts|r0\.lever|fit\.observes"
    r"|(compare|bifurcation)\.parameter|goal\.campaign"
)
#: An id, but not a part of `all-infectious`, of `campaigns.0.value` or of `1e-5`.
_WORD = re.compile(r"(?<![\w.])(?<!all-)(?:initial\.)?([A-Za-z_]\w*)\b(?!\.)")


def carry_over(link: Link, before: Model) -> tuple[Link, list[str]]:
    """The link without what its new model cannot take, and the names of what was dropped.

    A value is dropped too if it would hide a new default.
    """
    model = link.model()
    if model == before:
        return link, []
    renames = _renames(before, model)
    fit = fit_after_edit(link, before, lambda key: _renamed(key, renames))
    whole = _with_new_ids(link, renames)
    names = {_renamed(key, renames): each.name for key, each in before.quantities.items()}
    hiding = [
        _renamed(key, renames)
        for key, old in before.quantities.items()
        if (new := model.quantities.get(_renamed(key, renames)))
        and _defaults_differ(old, new, renames)
    ]
    gone = {key.removeprefix("initial.") for key in names.keys() - model.quantities.keys()}
    kept = _without_ids(whole.changed(dict.fromkeys(hiding) | fit), gone)
    if kept.get(LEVER) not in model.levers:
        kept = kept.changed({LEVER: None})
    while misfit := _first_misfit(kept):
        kept = kept.changed(_removing(kept, misfit))
    dropped = (_name_of(key, whole, names) for key in whole if key not in kept)
    return kept, [*dict.fromkeys(filter(None, dropped))]


def _renames(before: Model, after: Model) -> dict[str, str]:
    """A new id in the place of one that is gone is that one renamed, if it has the same default,
    and the same label or the same part in the equations.
    """
    pairs = [
        (old, new)
        for old, new in zip(before.quantities.values(), after.quantities.values(), strict=False)
        if old.key not in after.quantities
        and new.key not in before.quantities
        and old.group == new.group
    ]
    likely = {_id_of(old): _id_of(new) for old, new in pairs}
    return {
        _id_of(old): _id_of(new)
        for old, new in pairs
        if not _defaults_differ(old, new, likely)
        and (
            old.label == new.label
            or _uses(before, _id_of(new), likely) == _uses(after, _id_of(new), {})
        )
    }


def _uses(model: Model, name: str, renames: dict[str, str]) -> set[str]:
    """The equations and terms that hold an id, once these others are renamed."""
    formulas = (*model.equations.items(), *internal.parts_of(model).term_texts.items())
    written = (_renamed(f"{left}={right}", renames) for left, right in formulas)
    return {each.replace(" ", "") for each in written if name in _WORD.findall(each)}


def _id_of(quantity: Quantity) -> str:
    return quantity.key.removeprefix("initial.")


def _defaults_differ(old: Quantity, new: Quantity, renames: dict[str, str]) -> bool:
    """Whether the default has changed, in more than a formula's spaces and renamed ids."""
    if isinstance(old.default, str) and isinstance(new.default, str):
        return _renamed(old.default, renames).replace(" ", "") != new.default.replace(" ", "")
    return old.default != new.default


def _renamed(text: str, renames: dict[str, str]) -> str:
    return _WORD.sub(
        lambda word: word[0].removesuffix(word[1]) + renames.get(word[1], word[1]), text
    )


def _id_in(key: str) -> re.Match[str] | None:
    is_the_pages = key in ("v", "view", "lang", *MODEL_KEYS) or re.fullmatch(r"s\d\.(name|t)", key)
    return None if is_the_pages else _KEY_WITH_ID.fullmatch(key)


def _split_plan(key: str) -> tuple[str, str]:
    """A named plan's prefix, such as `s1.`, if the key has one; and the rest of the key."""
    return (key[:3], key[3:]) if re.match(r"s\d\.", key) else ("", key)


def _holds_ids(key: str) -> bool:
    return key in _LISTS or _CHOICES.fullmatch(key) is not None


def _with_new_ids(link: Link, renames: dict[str, str]) -> Link:
    texts = {}
    for key, text in link.items():
        found = _id_in(key)
        if found and found["id"] in renames:
            texts[key[: found.start("id")] + renames[found["id"]] + key[found.end("id") :]] = text
        else:
            texts[key] = _renamed(text, renames) if _holds_ids(key) else text
    return Link(texts)


def _without_ids(link: Link, gone: Collection[str]) -> Link:
    def names_one(text: str) -> bool:
        return any(name in gone for name in _WORD.findall(text))

    changes: dict[str, str | None] = {}
    for key, text in link.items():
        found = _id_in(key)
        if key in _LISTS and names_one(text):
            changes[key] = " ".join(word for word in text.split() if not names_one(word)) or None
        elif (found and found["id"] in gone) or (_holds_ids(key) and names_one(text)):
            changes |= _removing(link, key)
    return link.changed(changes)


def _removing(link: Link, key: str) -> dict[str, str | None]:
    """The changes that remove a key, with the others that mean nothing without it."""
    if CAMPAIGN_KEY.fullmatch(_split_plan(key)[1]):
        return without_prefix(link, key.rpartition(".")[0] + ".")
    return dict.fromkeys(levels.OPTIONS if key == levels.PARAMETER else [key])


def _refusal(link: Link) -> InputError | None:
    """What is wrong with the values and campaigns, of the present plan or of a named one."""
    try:
        values, refusals = link.read_values()
        if refusals:
            return refusals[0]
        read_named(link, read_scenario(link, values).horizon)
    except InputError as refusal:
        return refusal
    return None


def _first_misfit(link: Link) -> str | None:
    """A key that the model refuses, or a value that makes one of the model's formulas fail."""
    refusal = _refusal(link)
    if refusal is None:
        return None
    key = key_of(refusal) or ""
    if key in link and key not in MODEL_KEYS:
        return key
    plan = _split_plan(key)[0] or None
    values = [
        each
        for each in link
        if (found := _id_in(each)) and not found["kind"] and found["plan"] == plan
    ]
    # Starting values first: they are what a smaller population cannot hold.
    values.sort(key=lambda each: "initial." not in each)
    remaining = {each: _refusal(link.changed({each: None})) for each in values}
    involved = [each for each, left in remaining.items() if str(left) != str(refusal)]
    return next(iter(sorted(involved, key=lambda each: remaining[each] is not None)), None)


def _name_of(key: str, link: Link, names: dict[str, str]) -> str | None:
    """What a dropped key stood for, in words. `None` if another key's words cover it."""
    plan, own = _split_plan(key)
    found = _id_in(key)
    quantity = (found["initial"] or "") + found["id"] if found else link[key]
    name = names.get(quantity, quantity)
    if key in FIT_KEYS:
        return _("the fit and its uncertainty")
    if CAMPAIGN_KEY.fullmatch(own):
        words = _("the campaign on {name}", name=name) if own.endswith(".on") else None
    elif found is None:
        words = None if key == LEVER else _("choices that named what is gone")
    elif found["kind"] == "price":
        words = _("the price of {name}", name=name)
    elif found["kind"]:
        words = _("the range of {name}", name=name)
    else:
        words = f"{name} = {link[key]}"
    return f"{link.get(plan + 'name', plan[:2])}: {words}" if plan and words else words
