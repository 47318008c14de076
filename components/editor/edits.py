"""The editor's changes. Each comes as a key of the link, and is carried out on the model's text.

`edit.flows.2.rate` sets one field, and `edit.top.0.title` one outside the tables. No such key
outlives the request that carries it.
"""

import re
from contextlib import suppress

import models
from models import InputError, Model, _

from ..link import MODEL_KEYS, Link
from ..packed_model import DRAFT, checked_text, model_keys, pack, unpack
from ..problems import blaming, mark_field, message_id
from ..view import Drawing
from .pruning import without_what_is_gone

MODE = "editor.mode"
PREFIX = "edit."
START, REOPEN, WHOLE_TEXT = "edit.start", "edit.reopen", "edit.text"
ADD, REMOVE = "edit.add", "edit.remove"
TABLES = ("compartments", "parameters", "terms", "flows")
#: In a list, and for a switch: leave the key out.
NONE = "-"
SHARE = "share"

_ROW = rf"(top|{'|'.join(TABLES)})\.(\d{{1,3}})"
_FIELD = re.compile(rf"edit\.{_ROW}\.([a-z_]+)")
_NUMBERS = ("horizon", "initial", "default", "min", "max")
_SWITCHES = ("vector", "campaign", "infection", "disease_death")
_MOST_EDITS = 30


def starters() -> dict[str, Model]:
    templates = {f"template {each.id}": each for each in models.list_templates()}
    return templates | {each.id: each for each in models.list_models()}


def text_in(link: Link) -> str:
    return unpack(link[DRAFT], DRAFT) if DRAFT in link else link.model().text


def apply_edits(link: Link, refusals: list[InputError]) -> Link:
    """An edit that is refused is added to `refusals`, and does not hold up the others."""
    # Removing a row renumbers those after it, so that comes last.
    keys = sorted((key for key in link if key.startswith(PREFIX)), key=lambda key: key == REMOVE)
    if not keys:
        return link
    if len(keys) > _MOST_EDITS:
        raise InputError("too_many_edits", None, _("This is not a request from the page."))
    text = text_in(link)
    for key in keys:
        try:
            text = _edited(text, key, link)
        except InputError as error:
            refusals.append(InputError(error.code, key, error.message))
    is_new = START in link or REOPEN in link
    rest = link.only({*MODEL_KEYS, "view", "lang", MODE}) if is_new else link
    return with_text(rest.changed(dict.fromkeys(keys)), text)


def draw_refusals(drawing: Drawing, refusals: list[InputError]) -> None:
    for refusal in refusals:
        if not mark_field(drawing, refusal):
            drawing.set(message_id(START), children=refusal.message)


def with_text(link: Link, text: str) -> Link:
    """Text with an error waits as a draft, and the last model that worked stays in use."""
    with blaming(WHOLE_TEXT):
        models.check_model_length(text)
    model = checked_text(text).model
    if model is None:
        return link.changed({DRAFT: pack(text)})
    return without_what_is_gone(link.changed({DRAFT: None, **model_keys(model)}), link.model())


def _edited(text: str, key: str, link: Link) -> str:
    if key == WHOLE_TEXT:
        return link[key]
    if key == REOPEN:
        return unpack(link[key], key)
    if key == START:
        return starters()[link.choice(key, starters())].text
    if key == ADD:
        return models.add_row(text, link.choice(key, TABLES))
    if key == REMOVE and (found := re.fullmatch(_ROW, link[key])):
        return models.remove_row(text, found[1], int(found[2]))
    if not (found := _FIELD.fullmatch(key)):
        raise InputError("unknown_edit", key, _("This is not a request from the page."))
    table, row, field = None if found[1] == "top" else found[1], int(found[2]), found[3]
    typed = link[key].strip()
    if field == "unit":
        text = models.set_field(text, table, row, "share", typed == SHARE or None)
        typed = NONE if typed == SHARE else typed
    return models.set_field(text, table, row, field, _value(field, typed))


def _value(field: str, typed: str) -> object:
    if typed in ("", NONE):
        return "" if field == "rate" else None
    if field in _SWITCHES:
        return True
    if field == "counts_people":
        return typed == "true"
    # A fraction stays as it is written, which is exact and says where it comes from.
    if field in _NUMBERS and not ("/" in typed and field in ("initial", "default")):
        with suppress(InputError):
            number = models.parse_number(typed, count=field in ("initial", "horizon"))
            return int(number) if number.is_integer() and abs(number) < 1e15 else number
    return typed
