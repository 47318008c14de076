"""Whether the time span ends before many runs do, which cuts off their peaks and totals."""

import numpy as np

from ..base.arrays import Floats
from ..base.language import _
from ..base.note import Note
from ..base.number_text import format_number
from ..dynamics.long_run import long_run
from ..kernel.layout import Curves, Vectors
from ..kernel.tape import evaluate
from ..scenario.scenario import Scenario

# Fewer runs than this share hardly move the ends of a 95% interval.
_FEW_RUNS = 0.025
# A figure is still growing if, at its last pace, a tenth of the span more would add this share.
_GROWING = 0.01


def cut_off_note(
    scenario: Scenario, inputs: Floats, finals: Curves, runs: int, peaks: Floats | None = None
) -> Note | None:
    """A note if the horizon cuts off many of the runs' peaks or totals.

    `finals` and `inputs` hold some of the `runs` at the horizon.
    """
    model = scenario.model
    slopes = evaluate(model.tapes.field, inputs, np.ascontiguousarray(finals.states))
    with np.errstate(all="ignore"):
        gains = Vectors(0.1 * scenario.horizon * slopes)
        unfinished = np.count_nonzero(gains.infections > _GROWING * finals.infections) / runs
        is_rising = gains.states[:, model.is_infectious].sum(axis=1) > _GROWING * finals.infectious
    at_peak = False if peaks is None else finals.infectious >= 0.999 * peaks
    if (unpeaked := np.count_nonzero(is_rising & at_peak) / runs) >= _FEW_RUNS:
        message = _(
            "In {percent}% of the runs, cases are at their highest and still rising when the time "
            "span ends. Their peaks and totals are cut off: lengthen the time span to see them.",
            percent=format_number(100 * unpeaked, 2),
        )
        return Note("peaks_cut_off", _("The time span ends before the peak"), message)
    # A campaign that ends near the horizon leaves no rise to see, and a larger wave to come.
    if peaks is not None and scenario.campaigns and (later := long_run(scenario)).peaks_later:
        message = _(
            "These peaks and totals stop with the time span. At the sliders' values a higher peak "
            "follows, of {peak}: lengthen the time span to see it.",
            peak=format_number(later.peak),
        )
        return Note("peaks_cut_off", _("The time span ends before the peak"), message)
    if unfinished >= _FEW_RUNS:
        message = _(
            "In {percent}% of the runs, infections are still adding up when the time span ends. "
            "The totals hold only until then.",
            percent=format_number(100 * unfinished, 2),
        )
        return Note("totals_cut_off", _("Infections go on after the time span"), message)
    return None
