"""Reading a scenario from its JSON form."""

from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from .campaigns import Campaign, check_campaign_count
from .catalog import list_models
from .comparison import check_count
from .errors import InputError, choices, quote, within
from .language import _
from .scenario import SCENARIO_VERSION, Scenario

Shape = TypeVar("Shape", bound=BaseModel)


class ScenarioJson(BaseModel):
    """The shape alone. `Scenario` checks the values, and words what is wrong with them."""

    model_config = ConfigDict(extra="forbid", strict=True)

    version: float = SCENARIO_VERSION
    model: str
    parameters: dict[str, Any] | None = None
    initial: dict[str, Any] | None = None
    horizon: Any = None
    times: list[float] | None = None
    campaigns: list[Any] | None = None
    #: What a scenario file holds for the page alone: see docs/files.md.
    name: str | None = None
    page: dict[str, str] | None = None


class CampaignJson(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)

    parameter: str
    value: Any
    start: Any = 0
    ramp: Any = None
    end: Any = None
    fade: Any = None


class ComparisonJson(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)

    baseline: Any
    scenarios: list[Any]


def read_comparison(data: object) -> tuple[Scenario, list[Scenario]]:
    """A baseline and its scenarios, from parsed JSON."""
    shape = _checked(ComparisonJson, data)
    check_count(len(shape.scenarios))
    scenarios = []
    for place, each in [
        ("baseline", shape.baseline),
        *((f"scenarios.{index}", each) for index, each in enumerate(shape.scenarios)),
    ]:
        with within(place):
            scenarios.append(read_scenario(each))
    return scenarios[0], scenarios[1:]


def read_scenario(data: object) -> Scenario:
    """A scenario from parsed JSON: the inverse of `Scenario.to_dict`."""
    # First, since a newer version explains any field that is not known.
    version = data.get("version") if isinstance(data, dict) else None
    if isinstance(version, int | float) and version != SCENARIO_VERSION:
        message = _(
            "This scenario has version {version}, and this EpiDial reads version {known}. "
            "Correct the version, or update EpiDial.",
            version=quote(version),
            known=SCENARIO_VERSION,
        )
        raise InputError("unknown_version", "version", message)
    shape = _checked(ScenarioJson, data)
    check_campaign_count(len(shape.campaigns or ()))
    campaigns = []
    for index, each in enumerate(shape.campaigns or ()):
        with within(f"campaigns.{index}"):
            campaigns.append(
                Campaign(
                    **{
                        key: value
                        for key, value in _checked(CampaignJson, each)
                        if value is not None or key == "value"
                    }
                )
            )
    return Scenario(
        shape.model, shape.parameters, shape.initial, shape.horizon, shape.times, campaigns
    )


def _checked(shape: type[Shape], data: object) -> Shape:
    if not isinstance(data, dict):
        message = _(
            "This must be a JSON object with {fields}, not {value}.",
            fields=", ".join(shape.model_fields),
            value=quote(data),
        )
        raise InputError("wrong_type", None, message)
    if unknown := [str(key) for key in data if key not in shape.model_fields]:
        message = _("There is no field {name} here.", name=quote(unknown[0]))
        way_out = choices(unknown[0], shape.model_fields)
        raise InputError("unknown_field", unknown[0], f"{message} {way_out}")
    try:
        return shape.model_validate(data)
    except ValidationError as error:
        first = error.errors(include_url=False)[0]
    field = str(first["loc"][0])
    if first["type"] == "missing":
        way_out = choices("", [model.id for model in list_models()]) if field == "model" else ""
        message = _("`{field}` is missing.", field=field)
        raise InputError("missing", field, f"{message} {way_out}".strip())
    wanted = {
        "dict_type": _("an object"),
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
