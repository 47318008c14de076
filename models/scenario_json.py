"""Reading a scenario from its JSON form."""

from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from .catalog import list_models
from .errors import InputError, choices, quote
from .language import _
from .scenario import SCENARIO_VERSION, Scenario

Shape = TypeVar("Shape", bound=BaseModel)


class ScenarioJson(BaseModel):
    """The shape alone. `Scenario` checks the values, and words what is wrong with them."""

    model_config = ConfigDict(extra="forbid", strict=True)

    version: int = SCENARIO_VERSION
    model: str
    parameters: dict[str, Any] | None = None
    initial: dict[str, Any] | None = None
    horizon: Any = None
    times: list[float] | None = None
    campaigns: list[Any] | None = None


def read_scenario(data: object) -> Scenario:
    """A scenario from parsed JSON: the inverse of `Scenario.to_dict`."""
    # First, since a newer version explains any field that is not known.
    if isinstance(data, dict) and data.get("version", SCENARIO_VERSION) != SCENARIO_VERSION:
        message = _(
            "This scenario has version {version}, and this EpiDial reads version {known}. "
            "Correct the version, or update EpiDial.",
            version=quote(data["version"]),
            known=SCENARIO_VERSION,
        )
        raise InputError("unknown_version", "version", message)
    shape = _checked(ScenarioJson, data)
    if shape.campaigns:
        message = _("Scheduled campaigns are not supported. Set a lever in `parameters` instead.")
        raise InputError("unsupported", "campaigns", message)
    return Scenario(shape.model, shape.parameters, shape.initial, shape.horizon, shape.times)


def _checked(shape: type[Shape], data: object) -> Shape:
    if not isinstance(data, dict):
        message = _("A scenario is a JSON object, not {value}.", value=quote(data))
        raise InputError("wrong_type", None, message)
    if unknown := [str(key) for key in data if key not in shape.model_fields]:
        message = _("A scenario has no field {name}.", name=quote(unknown[0]))
        way_out = choices(unknown[0], shape.model_fields)
        raise InputError("unknown_field", unknown[0], f"{message} {way_out}")
    try:
        return shape.model_validate(data)
    except ValidationError as error:
        first = error.errors(include_url=False)[0]
    field = str(first["loc"][0])
    if first["type"] == "missing":
        way_out = choices("", [model.id for model in list_models()])
        raise InputError("missing", field, _("A scenario needs a `model`.") + " " + way_out)
    wanted = {
        "dict_type": _("an object of ids and numbers"),
        "list_type": _("a list"),
        "string_type": _("text"),
        "int_type": _("a whole number"),
    }.get(first["type"], _("a finite number"))
    message = _(
        "`{field}` must be {wanted}, not {value}.",
        field=".".join(map(str, first["loc"])),
        wanted=wanted,
        value=quote(first["input"]),
    )
    raise InputError("wrong_type", field, message)
