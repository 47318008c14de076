"""The time axis of a chart of counts."""

from typing import Any

from models import Scenario, _

from ...figures.common import axis, date_axis, time_axis
from ...inputs.counts import Counts
from ...ui.palette import Palette


def count_axis(counts: Counts, palette: Palette, scenario: Scenario) -> dict[str, Any]:
    """Dates if the file has them; otherwise the model's time, once its unit is known."""
    if counts.observed.dates:
        return date_axis(palette)
    return axis(palette, _("Time")) if counts.needs_unit else time_axis(palette, scenario)
