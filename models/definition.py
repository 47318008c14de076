"""The shape of a model file. docs/model-file.md describes each key."""

import re
import tomllib
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from .errors import ModelError
from .language import _
from .units import TimeUnit, Unit

MAX_COMPARTMENTS = 60
MAX_FLOWS = 300

Amount = Annotated[float, Field(ge=0, allow_inf_nan=False)]
Positive = Annotated[float, Field(gt=0, allow_inf_nan=False)]
Name = Annotated[str, Field(pattern=r"^[A-Za-z][A-Za-z0-9_]*$")]


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True)


class _Adjustable(_Table):
    label: str = ""
    symbol: str = ""
    min: Amount = 0
    max: Positive | None = None
    log: bool = False


class Compartment(_Adjustable):
    initial: Amount | str
    role: Literal["infected", "infectious"] | None = None


class Parameter(_Adjustable):
    default: Amount | str
    meaning: str = ""
    unit: Unit = "ratio"
    share: bool = False
    campaign: bool = False
    goal: str = ""
    group: Literal["disease", "population"] = "disease"


class Flow(_Table):
    source: str | None = Field(None, alias="from")
    target: str | None = Field(None, alias="to")
    rate: str
    infection: bool = False
    disease_death: bool = False


class Preset(_Table):
    label: str
    description: str = ""
    parameters: dict[str, Amount] = {}
    initial: dict[str, Amount] = {}
    horizon: Positive | None = None

    @property
    def values(self) -> dict[str, float]:
        """Everything that it sets, by the keys that links use."""
        initial = {f"initial.{name}": value for name, value in self.initial.items()}
        return self.parameters | initial | ({"horizon": self.horizon} if self.horizon else {})


class Caveat(_Table):
    title: str
    message: str


class Definition(_Table):
    id: Annotated[str, Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9_-]*$")]
    title: str = ""
    description: str = ""
    citation: str = ""
    order: int = 1000
    time_unit: TimeUnit = "time"
    counts_people: bool = True
    population: str | None = None
    horizon: Positive
    longest_horizon: Positive | None = None
    compartments: Annotated[dict[Name, Compartment], Field(max_length=MAX_COMPARTMENTS)]
    parameters: dict[Name, Parameter]
    terms: dict[Name, str] = {}
    symbols: dict[Name, str] = {}
    flows: Annotated[list[Flow], Field(max_length=MAX_FLOWS)]
    presets: dict[str, Preset] = {}
    caveats: dict[str, Caveat] = {}


def read_definition(text: str) -> Definition:
    """Check the shape of a model file's text."""
    try:
        # Windows editors put a byte-order mark first.
        lines = re.sub(r"\r\n?", "\n", text.removeprefix("\ufeff"))
        return Definition.model_validate(tomllib.loads(lines))
    except tomllib.TOMLDecodeError as error:
        raise ModelError(None, _("This is not valid TOML: {reason}.", reason=error)) from None
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(str(part) for part in first["loc"])
        raise ModelError(place, f"{place}: {first['msg']}.") from None
