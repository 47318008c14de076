"""The models that ship with EpiDial: every TOML file in this folder."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path

from ..errors import InputError, choices, quote
from ..language import _
from ..model import Model, parse_model


@cache
def _catalog() -> Mapping[str, Model]:
    files = sorted(Path(__file__).parent.glob("*.toml"))
    parsed = [parse_model(file.read_text(encoding="utf-8")) for file in files]
    return {model.id: model for model in sorted(parsed, key=lambda model: model.definition.order)}


def list_models() -> list[Model]:
    """Every model, in the order in which the page offers them."""
    return [*_catalog().values()]


def get_model(model_id: str) -> Model:
    """The model with this id."""
    catalog = _catalog()
    if model_id not in catalog:
        unknown = _("There is no model {name}.", name=quote(model_id))
        raise InputError("unknown_model", "model", f"{unknown} {choices(model_id, catalog)}")
    return catalog[model_id]
