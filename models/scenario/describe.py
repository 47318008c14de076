"""A model's description, for programs and for notebooks."""

from typing import TYPE_CHECKING, Any

from ..base.language import _
from ..model.model import Model
from ..model.quantity import Quantity
from .scenario import Scenario, as_scenario

if TYPE_CHECKING:
    import pandas as pd


def describe(model: Model) -> dict[str, Any]:
    """A model's compartments, parameters, flows and presets, as `GET /api/v1/models` lists them."""
    definition, defaults = model.definition, Scenario(model).values
    return {
        "id": model.id,
        "title": model.title,
        "description": model.description,
        "citation": model.citation,
        "time_unit": model.time_unit,
        "counts_people": model.counts_people,
        "horizon": definition.horizon,
        "compartments": {
            name: _about(model.compartment(name))
            | {"initial": each.initial, "value": defaults[f"initial.{name}"], "role": each.role}
            | {"vector": each.vector}
            for name, each in definition.compartments.items()
        },
        "parameters": {
            name: _about(model.quantities[name])
            | {"default": each.default, "value": defaults[name]}
            | {"share": each.share, "campaign": each.campaign}
            for name, each in definition.parameters.items()
        },
        "terms": definition.terms,
        "flows": [flow.model_dump(by_alias=True) for flow in definition.flows],
        "equations": model.equations,
        "presets": {
            name: preset.model_dump()
            | {"label": _(preset.label), "description": _(preset.description)}
            for name, preset in model.presets.items()
        },
    }


def parameter_table(scenario: Scenario | Model | str) -> "pd.DataFrame":
    """A pandas table of every parameter, initial value and the horizon, indexed by key.

    Its columns are `symbol`, `label`, `value`, `unit`, `default` and `meaning`.
    """
    scenario = as_scenario(scenario)
    import pandas as pd  # slow to import, and the page does without it

    rows = {
        key: {"value": scenario.values[key], "default": quantity.default} | _about(quantity)
        for key, quantity in scenario.model.quantities.items()
    }
    return pd.DataFrame.from_dict(rows, orient="index")[
        ["symbol", "label", "value", "unit", "default", "meaning"]
    ]


def _about(quantity: Quantity) -> dict[str, Any]:
    return {
        "symbol": quantity.symbol,
        "label": quantity.label,
        "meaning": quantity.meaning,
        "unit": quantity.unit,
        "min": quantity.slider[0],
        "max": quantity.slider[1],
        "log": quantity.log,
    }
