"""Scenarios from anywhere on the sliders."""

import math

from hypothesis import strategies as st

import models
from tests.catalog import TEACHING_MODELS


@st.composite
def scenarios(draw, model_ids=None, zeros=False, horizon=False):
    """With `zeros`, a parameter may also be 0, and a share 0 or 1."""
    model = models.get_model(draw(st.sampled_from(model_ids or [m.id for m in TEACHING_MODELS])))
    values = {}
    for key in [*model.parameters, *(["horizon"] if horizon else [])]:
        quantity = model.quantities[key]
        low, high = quantity.slider
        place = draw(st.none() | st.integers(1, 999).map(lambda step: step / 1000))
        if place is not None:
            along_log = quantity.log and low * math.exp(place * math.log(high / low))
            values[key] = along_log or low + place * (high - low)
        if zeros and quantity.kind not in ("population", "time") and draw(st.integers(0, 5)) == 5:
            values[key] = draw(st.sampled_from([0, 1] if quantity.kind == "share" else [0]))
    return models.Scenario.from_values(model, values)
