"""The fan chart: prevalence over time, in many runs at once."""

from typing import Any

from models import Bands, Scenario, _, internal

from ..ui.drawing import Figure
from ..ui.palette import Palette
from .common import axis, band, figure, line, points, time_axis


def fan_figure(
    palette: Palette, scenario: Scenario, bands: Bands, *beneath: dict[str, Any]
) -> Figure:
    """The median of the runs within its 50% and 95% bands. `beneath` lies under the median."""
    model, ends, time = scenario.model, bands.infectious, points(bands.time)
    colour = palette.compartment(model, internal.parts_of(model).infectious[0])
    data = [
        *band(time, ends["q025"], ends["q975"], _("95% of the runs"), colour),
        *band(time, ends["q25"], ends["q75"], _("Half of the runs"), colour, 0.3),
        *beneath,
        line(time, ends["median"], _("Median"), colour),
    ]
    return figure(
        palette,
        data,
        f"{model.id} {scenario.horizon}",
        xaxis=time_axis(palette, scenario),
        yaxis=axis(palette, _("Infectious"), rangemode="tozero"),
        hovermode="x unified",
        showlegend=True,
    )
