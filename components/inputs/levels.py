"""The parameter and the levels of it that a link gives to “Compare levels”."""

import math
import re

import models
from models import InputError, Model, Quantity, Scenario, _

from ..link.query import Link
from ..ui.problems import blaming

PARAMETER, VALUES, SHOW = OPTIONS = ("compare.parameter", "compare.values", "compare.show")
MOST_LEVELS = 10


def read_levels(link: Link, model: Model) -> tuple[Quantity, list[float], bool]:
    """The parameter to compare, its levels from lowest to highest, and whether comparing is on."""
    is_on = PARAMETER in link and link.choice(SHOW, ("on", "off")) == "on"
    quantity = model.quantities[link.choice(PARAMETER, [*model.levers, *model.parameters])]
    # Turned off, its box is out of sight, and whatever that holds must stop nothing.
    typed = link.get(VALUES) if is_on else None
    levels = _usual_levels(quantity, model) if typed is None else _typed_levels(quantity, typed)
    return quantity, levels, is_on


def _usual_levels(quantity: Quantity, model: Model) -> list[float]:
    """Five levels about the default. They stay put during a drag, as something to compare with."""
    default = quantity.default
    if isinstance(default, str):
        default = Scenario(model).values[quantity.key]
    if quantity.kind == "share":
        return [0.5, 0.6, 0.7, 0.8, 0.9] if default >= 0.5 else [0, 0.2, 0.4, 0.6, 0.8]
    if quantity.group == "campaign" or default == 0:
        return [float(f"{quantity.slider[1] * share:.3g}") for share in (0, 0.05, 0.1, 0.25, 0.5)]
    return [float(f"{math.ldexp(default, power):.3g}") for power in range(-2, 3)]


def _typed_levels(quantity: Quantity, typed: str) -> list[float]:
    words = [word for word in (each.strip(" ,") for each in _split(quantity, typed)) if word]
    if not 1 <= len(words) <= MOST_LEVELS:
        message = _(
            "There are {count} levels. Give 1 to {most}, such as 0.5; 0.7; 0.9.",
            count=len(words),
            most=MOST_LEVELS,
        )
        raise InputError("level_count", VALUES, message)
    with blaming(VALUES):
        return sorted({quantity.parse(word) for word in words})


def _split(quantity: Quantity, typed: str) -> list[str]:
    """Semicolons part the levels. Without any, spaces or commas do, unless it is all one number."""
    if ";" in typed:
        return typed.split(";")
    words = re.sub(r"\s+%", "%", typed).split()
    if len(words) > 1:
        return words
    if quantity.kind == "population" and re.search(r",(?!\d{3}\b)", typed):
        return typed.split(",")
    try:
        models.parse_number(typed, count=quantity.kind == "population")
    except InputError:
        return typed.split(",")
    return words
