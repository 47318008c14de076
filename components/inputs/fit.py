"""The fit that a scenario came from, read from the link alone, for any view to speak of."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from dash import html

import models
from models import Campaign, Estimate, Scenario, _, format_number, ngettext

from ..link.dates import Calendar, date_text
from ..link.fit_basis import BASIS, Basis, model_name, read_basis
from ..link.query import Link
from ..ui.problems import blaming
from ..ui.state import State
from ..ui.widgets import action
from .uncertainty import JOINT

#: The keys that a fit leaves in a link beside its values. Whatever drops one drops both.
FIT_KEYS = (JOINT, BASIS)
# An interval is loose if its high end is this many times its low end.
_LOOSE = 2


@dataclass(frozen=True)
class Fitted:
    """A fit that is in use. `trend` and `r_effective` are the counts', whatever has moved since."""

    #: The model time of the last count. What came before has already happened.
    last_time: float
    trend: Literal["rising", "falling", "unclear"]
    #: At the last count, with its 95% interval; `None` if the counts give none.
    r_effective: Estimate | None
    is_trustworthy: bool
    #: The campaigns that ran while the counts were taken, assumed or estimated.
    campaigns: tuple[Campaign, ...]
    #: Whether the scenario up to the last count is still the one that was fitted.
    is_intact: bool


def fit_in_use(state: State) -> Fitted | None:
    """`None` if the scenario came from no fit, or if other counts were loaded since."""
    basis = _basis(state)
    if basis is None or basis.is_replaced:
        return None
    return Fitted(
        basis.last_time,
        basis.trend,
        basis.r_effective,
        basis.is_trustworthy,
        basis.campaigns,
        not _moved(basis, state.scenario) and _keeps_campaigns(basis, state.scenario),
    )


def trend_sentence(state: State) -> str:
    """Whether cases were rising at the last count, with the effective R; empty with no fit."""
    fitted = fit_in_use(state)
    return models.Fit.trend_sentence(fitted.trend, fitted.r_effective) if fitted else ""


def basis_sentences(state: State) -> list[str]:
    """What the fit rests on: its counts, then the campaigns that it took to be running."""
    basis = _basis(state)
    if basis is None or basis.is_replaced:
        return []
    model = state.scenario.model
    # The last day that was counted, not the midnight that ends it.
    day = Calendar(model, basis.origin).date_at(basis.last_time * (1 - 1e-5 * basis.counts_new))
    counted = ngettext(
        "Fitted to {count} count, the last {moment}.",
        "Fitted to {count} counts, the last {moment}.",
        basis.counts,
        count=models.format_number(basis.counts),
        moment=_("on {date}", date=date_text(day))
        if day
        else models.format_moment(basis.last_time, model.time_unit),
    )
    fitted = _fitted_scenario(basis, model)
    said = [counted]
    if basis.left_out:
        said.append(_("Counts left out: {count}.", count=format_number(basis.left_out)))
    if basis.reporting and basis.reporting.value < 1:
        text = _(
            "The fit takes {share} of cases to be reported; the figures here are of all cases.",
            share=_percent(basis.reporting.value),
        )
        said.append(text)
    return said + models.Fit.campaign_sentences(fitted, basis.estimated, basis.last_time)


def _percent(share: float) -> str:
    return f"{format_number(100 * share, 2)}%"


def _open_reporting(share: Estimate | None) -> list[str]:
    """Every number of people goes with one over the share reported."""
    if share is None or (share.low and (share.high or 1) < _LOOSE * share.low):
        return []
    if not share.low:
        known = _("The counts do not settle the share of cases that is reported.")
    else:
        known = _(
            "The share of cases that is reported could be anything from {low} to {high}.",
            low=_percent(share.low),
            high=_percent(share.high or 1),
        )
    used = _(
        "Peaks, totals and goals use {share} alone, and could be several times off.",
        share=_percent(share.value),
    )
    return [f"{known} {used}"]


def is_falling(state: State) -> bool:
    """Whether the scenario follows counts that were falling at their end."""
    fitted = fit_in_use(state)
    return fitted is not None and fitted.is_intact and fitted.trend == "falling"


def fit_cautions(state: State) -> list[str]:
    """What has changed since the fit, then its own warnings. It may speak with no fit in use."""
    basis = _basis(state)
    if basis is None:
        return []
    if basis.is_replaced:
        return [
            _(
                "These values were fitted to earlier counts, which have since been replaced or "
                "removed. Fit the present counts in Data."
            )
        ]
    cautions = _changes_since(basis, state)
    if not basis.is_trustworthy:
        cautions.append(_("This fit gives no R0 that can be trusted."))
    cautions += _open_reporting(basis.reporting)
    titles = dict.fromkeys(filter(None, map(models.Fit.warning_title, basis.warnings)))
    return cautions + [models.as_sentence(title) for title in titles]


def fit_strip(state: State) -> html.Div | None:
    """One line for the top of a view: what the numbers rest on, and any caution."""
    sentences, cautions = basis_sentences(state), fit_cautions(state)
    if not sentences and not cautions:
        return None
    warned = html.Span(" ".join(cautions), className="caution") if cautions else None
    forget = action(_("Stop using the fit"), dict.fromkeys(FIT_KEYS))
    return html.Div([html.P([" ".join(sentences), " ", warned]), forget], className="fit-strip")


def without_fit(link: Link) -> dict[str, str | None]:
    """The changes for other counts, as cases.js makes them: the values are now suspect."""
    return {JOINT: None, BASIS: f"{link[BASIS]}~replaced" if BASIS in link else None}


def _basis(state: State) -> Basis | None:
    if BASIS not in state.link:
        return None
    with blaming(BASIS):
        basis = read_basis(state.link[BASIS])
        if basis.model != model_name(state.scenario.model):
            return None
        _fitted_scenario(basis, state.scenario.model)
    return basis


@lru_cache(maxsize=64)
def _fitted_scenario(basis: Basis, model: models.Model) -> Scenario:
    return Scenario.from_values(model, dict(basis.values), campaigns=basis.campaigns)


def _moved(basis: Basis, scenario: Scenario) -> list[str]:
    """The values that were set otherwise since the fit, without those that only follow them."""
    fitted = _fitted_scenario(basis, scenario.model)
    return [
        key
        for key in scenario.changed | fitted.changed
        if key != "horizon"
        and abs(scenario.values[key] - fitted.values[key]) > 1e-5 * fitted.values[key]
    ]


def _keeps_campaigns(basis: Basis, scenario: Scenario) -> bool:
    """A campaign may be ended, or another begun, from the last count on."""
    last = basis.last_time * (1 - 1e-5)

    def past(campaigns: tuple[Campaign, ...]) -> set[tuple[object, ...]]:
        return {
            (each.parameter, each.value, each.start, each.ramp)
            + ((each.end, each.fade) if each.until < last else ())
            for each in campaigns
            if each.start < last
        }

    return past(basis.campaigns) == past(scenario.campaigns)


def _changes_since(basis: Basis, state: State) -> list[str]:
    scenario, model = state.scenario, state.scenario.model
    moved, cautions = _moved(basis, scenario), []

    def names(keys: list[str]) -> str:
        return ", ".join(models.estimate_name(model, key) for key in keys)

    if others := [key for key in moved if key not in model.levers]:
        cautions.append(
            _(
                "Since the fit you have changed {names}, so the curve no longer follows the "
                "counts. Fit them again.",
                names=names(others),
            )
        )
    if levers := [key for key in moved if key in model.levers]:
        cautions.append(
            _(
                "The slider of {names} acts from time 0, so it also changes what was already "
                "counted. To start after the last count, add a campaign in Plan.",
                names=names(levers),
            )
        )
    if not _keeps_campaigns(basis, scenario):
        cautions.append(
            _(
                "The campaigns before the last count are not those of the fit, so they change "
                "what was already counted."
            )
        )
    if basis.origin and Calendar.of(state.link).start not in (None, basis.origin):
        cautions.append(
            _(
                "The fit's time 0 is {date}, but the plan starts on another date.",
                date=date_text(basis.origin),
            )
        )
    return cautions
