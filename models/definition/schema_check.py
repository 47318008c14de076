"""Checking the shape of a model file, with each fault in our own words."""

from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from ..base.errors import MOST_PROBLEMS, ModelError, ModelProblem, choices, quote
from ..base.language import _
from .schema import MODEL_FILE_VERSION, Caveat, Compartment, Definition, Flow, Parameter, Preset
from .text import read_tables

_ENTRIES: dict[str, type[BaseModel]] = {
    "compartments": Compartment,
    "parameters": Parameter,
    "flows": Flow,
    "presets": Preset,
    "caveats": Caveat,
}
_EXAMPLES = {
    "id": 'id = "my-model"',
    "horizon": "horizon = 100",
    "compartments": "[compartments] S = { initial = 1000 }",
    "parameters": "[parameters] beta = { default = 0.3 }",
    "flows": '[[flows]] from = "I" to = "R" rate = "gamma * I"',
    "initial": "initial = 0",
    "default": "default = 0.3",
    "rate": 'rate = "gamma * I"',
}


def read_definition(text: str) -> Definition:
    """Parse a model file and check its shape, or raise a `ModelError` with each fault."""
    tables = read_tables(text)
    # First, since a newer version explains any key that is not known.
    if isinstance(tables.get("version"), int) and tables["version"] != MODEL_FILE_VERSION:
        message = _(
            "This model file has version {version}, and this EpiDial reads version {known}. "
            "Correct the version, or update EpiDial.",
            version=quote(tables["version"]),
            known=MODEL_FILE_VERSION,
        )
        raise ModelError("version", message)
    try:
        return Definition.model_validate(tables)
    except ValidationError as error:
        faults = error.errors(include_url=False)
    problems: dict[str, ModelProblem] = {}
    # A misspelt key explains the one that is missing.
    for fault in sorted(faults, key=lambda each: each["type"] == "missing")[: 2 * MOST_PROBLEMS]:
        # After an entry's key, pydantic names each type that it tried.
        depth = 4 if fault["loc"][0] == "presets" else 3
        path = [str(part) for part in fault["loc"][:depth] if part != "[key]"]
        problems.setdefault(".".join(path), ModelProblem(".".join(path), _worded(fault, path)))
    raise ModelError.of([*problems.values()])


def _worded(fault: ErrorDetails, path: list[str]) -> str:
    kind, key, limits = fault["type"], path[-1], fault.get("ctx", {})
    values: dict[str, Any] = {"key": quote(key), "value": quote(fault["input"])}
    if kind == "missing":
        example = _EXAMPLES.get(key, f'{key} = "…"')
        return _("{key} is missing. Add it, as in: {example}", example=example, **values)
    if kind == "extra_forbidden":
        fields = (_ENTRIES[path[0]] if len(path) > 1 else Definition).model_fields
        valid = [field.alias or name for name, field in fields.items()]
        return f"{_('There is no key {key} here.', **values)} {choices(key, valid)}"
    if kind == "literal_error":
        valid = limits["expected"].replace("' or '", "', '").strip("'").split("', '")
        return f"{_('{key} cannot be {value}.', **values)} {choices(fault['input'], valid)}"
    if kind == "string_pattern_mismatch":
        return bad_id_message(fault["input"])
    if kind in ("too_long", "string_too_long"):
        message = _("{key} is past its limit of {limit}.", limit=limits["max_length"], **values)
        return f"{message} {_('Make it shorter.')}"
    if kind in ("model_type", "dict_type", "list_type"):
        example = _EXAMPLES.get(path[0], f"[{key}]")
        return _("{key} has the wrong form. Write it as in: {example}", example=example, **values)
    wanted = {
        "string_type": _("text in quotes"),
        "bool_type": _("true or false, without quotes"),
        "int_type": _("a whole number"),
        "greater_than": _("more than 0"),
        "greater_than_equal": _("0 or more"),
    }.get(kind, _("a finite number"))
    return _("{key} must be {wanted}, not {value}.", wanted=wanted, **values)


def bad_id_message(name: object) -> str:
    """The message for a name that has the wrong form for an id."""
    return _(
        "{name} cannot be an id. Start with an English letter, and go on with a few letters, "
        "digits or _. A label or a symbol may hold anything.",
        name=quote(name),
    )
