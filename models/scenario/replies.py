"""The reply of `GET /api/v1/models`."""

from typing import Annotated, Any, NotRequired

from typing_extensions import TypedDict

from ..base.language import N_
from ..base.replies import about

_SliderEnd = Annotated[float, about(N_("An end of its slider. A value may lie beyond it."))]


class QuantityReply(TypedDict):
    """A compartment has `initial`, `role` and `vector`. A parameter has the three after them."""

    symbol: str
    label: str
    meaning: str
    unit: str
    min: _SliderEnd
    max: _SliderEnd
    log: bool
    value: Annotated[float, about(N_("Its default, as a number."))]
    initial: NotRequired[float | str]
    role: NotRequired[str | None]
    vector: NotRequired[bool]
    default: NotRequired[float | str]
    share: NotRequired[bool]
    campaign: NotRequired[bool]


class ModelReply(TypedDict):
    """A `Model`."""

    id: str
    title: str
    description: str
    citation: str
    time_unit: str
    counts_people: bool
    horizon: float
    compartments: dict[str, QuantityReply]
    parameters: dict[str, QuantityReply]
    terms: dict[str, str]
    flows: list[dict[str, Any]]
    equations: dict[str, str]
    presets: dict[str, dict[str, Any]]
