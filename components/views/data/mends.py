"""Mending counts that a fit has found fault with: the button, and what it has set."""

from typing import Any

from dash import html

import models
from models import Fit, _

from ...inputs.counts import FIRST, SKIPPED, TOTALS, Counts
from ...link.query import Changes
from ...link.scenarios import campaign_keys, campaign_numbers
from ...ui.state import State
from ...ui.widgets import action, sets, toggle

ESTIMATE = "fit.estimate"


def mend_button(state: State, counts: Counts, fit: Fit) -> html.Button | None:
    """The button for the mend that a fit suggests, if any.

    It changes the link, and assets/js/page/jobs.js then fits again.
    """
    if fit.mend is None:
        return None
    label, changes = _mend(state, counts, fit.mend)
    again: dict[str, Any] = {"data-again": "", **sets(changes)}
    kind = "action" if fit.is_trustworthy else "primary"
    return html.Button(label, id="fit-mend", className=f"button {kind}", **again)


def mends_made(counts: Counts) -> html.Div | None:
    """Each way in which the counts in use differ from the file's, with the way back."""
    items: list[Any] = []
    if counts.kind == "new" and (counts.are_totals or counts.never_fall):
        flipped = sets({TOTALS: None if counts.are_totals else "on"})
        items.append(toggle(_("These are running totals"), counts.are_totals, flipped))
    if counts.skipped:
        rows = ", ".join(counts.row_text(row) for row in counts.skipped[:10])
        said = _("Left out: {rows}.", rows=rows + (", …" if counts.skipped[10:] else ""))
        items += [html.Span(said), action(_("Put them back"), {SKIPPED: None})]
    if counts.is_first_alone:
        said = _("The first count covers one period only.")
        items += [html.Span(said), action(_("Undo the change"), {FIRST: None})]
    return html.Div(items, className="tools") if items else None


def _mend(state: State, counts: Counts, mend: Any) -> tuple[str, Changes]:
    if mend.code == "running_total":
        return _("Take the differences"), {TOTALS: "on"}
    if mend.code == "late_first_count":
        length = models.exact_number(mend.time[1] - mend.time[0])
        return _("Count the first period alone"), {FIRST: length}
    if mend.code == "transmission_changed":
        taken = campaign_numbers(state.link)
        campaign = campaign_keys(max(taken, default=0) + 1, mend.scenario.campaigns[-1])
        changes = campaign | {ESTIMATE: " ".join(mend.estimate)}
        return _("Estimate a campaign's level and start"), changes
    rows = [counts.row_of(place) for place in mend.left_out]
    skipped = {SKIPPED: " ".join(str(row + 1) for row in sorted({*counts.skipped, *rows}))}
    if mend.code == "unfinished_last_period":
        return _("Leave out the last count"), skipped
    first, last = counts.row_text(rows[0]), counts.row_text(rows[-1])
    if len(rows) > 1:
        return _("Leave out the counts from {first} to {last}", first=first, last=last), skipped
    return _("Leave out that count ({time})", time=first), skipped
