"""The answer in plain words."""

import math
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from functools import lru_cache

import numpy as np

import models
from models import MARGIN, Crossing, Quantity, Result, Scenario, _, format_number, format_r0


@dataclass(frozen=True)
class Advice:
    text: str
    #: A lever and a level of it that would stop the disease.
    change: tuple[str, str] | None = None


def outlook(result: Result) -> tuple[str, str]:
    """A class for the page, and the verdict in a word or two."""
    if result.r0 is None:
        return "undefined", _("Not defined")
    if abs(result.r0 - 1) <= MARGIN:
        return "marginal", _("On the edge")
    if models.persists_below_one(result.scenario):
        return "spreads", _("Can persist")
    return ("spreads", _("Spreads")) if result.r0 > 1 else ("stops", _("Dies out"))


def stability_word(stability: str) -> str:
    return {"stable": _("stable"), "unstable": _("unstable"), "marginal": _("marginal")}[stability]


def spread_sentence(result: Result) -> str:
    r0 = result.r0
    if r0 is None:
        missing = models.r0_missing(result.scenario)
        if missing and missing.code not in ("no_disease_free_state", "empty_population"):
            return models.as_sentence(missing.title)
        return _("There is no R0, since this population has no steady size without the disease.")
    if math.isinf(r0):
        return _("Cases never end, so each infects others without limit: the disease spreads.")
    if abs(r0 - 1) <= MARGIN:
        return _("Each case infects exactly one other: the disease neither grows nor fades.")
    has_vector = not result.scenario.model.is_person.all()
    if r0 > 1 and has_vector and (whole_round := models.host_to_host(result.scenario)):
        return _(
            "By way of the vector, each case leads to about {others} others: the disease spreads.",
            others=format_r0(whole_round, 2),
        )
    if r0 > 1:
        others = format_r0(r0, 2)
        return _("Each case infects about {others} others: the disease spreads.", others=others)
    if models.persists_below_one(result.scenario):
        return _("R0 below 1 is not enough here: an outbreak that takes hold persists.")
    if starts_on_the_other_side(result):
        return _("In the long run each case infects fewer than one other: the disease dies out.")
    return _("Each case infects fewer than one other: the disease dies out.")


def starts_on_the_other_side(result: Result) -> str:
    """A sentence where the effective R at the start and R0 lie on opposite sides of 1.

    For a model that depends on time, it gives the effective R in place of R0.
    """
    r0, now = result.r0, result.r_effective_at_start
    if result.scenario.model.depends_on_time and np.isfinite(result.r_effective).all():
        low, high = (format_r0(end(result.r_effective), 3) for end in (np.min, np.max))
        return _("The effective R moves between {low} and {high}.", low=low, high=high)
    if r0 is None or now is None:
        return ""
    if r0 < 1 - MARGIN and now > 1 + MARGIN:
        return _(
            "At the start it still grows, with an effective R of {now}.", now=format_r0(now, 3)
        )
    if r0 > 1 + MARGIN and now < 1 - MARGIN:
        return _("At the start it recedes, with an effective R of {now}.", now=format_r0(now, 3))
    return ""


def totals_sentence(result: Result) -> str:
    model, summary = result.scenario.model, result.summary
    values = {
        "peak": format_number(summary.peak),
        "moment": models.format_moment(summary.peak_time, model.time_unit),
        "infections": format_number(summary.infections),
        "span": models.format_span(result.scenario.horizon, model.time_unit),
    }
    if summary.peak == 0 and summary.infections == 0:
        return _("No peak and no infections: nobody is infectious.")
    if summary.peak_time == 0:
        return _(
            "Peak {peak} infectious at the start · {infections} infections in {span}", **values
        )
    if summary.peak_time == result.scenario.horizon:
        return _(
            "Peak {peak} infectious at the end, with no fall yet · "
            "{infections} infections in {span}",
            **values,
        )
    return _("Peak {peak} infectious {moment} · {infections} infections in {span}", **values)


def advice(result: Result, lever: str | None) -> Advice:
    """How strong the lever must be, with the other values as they stand."""
    if lever is None or result.r0 is None:
        return Advice("")
    scenario = result.scenario
    if result.r0 < 1 - MARGIN and not models.persists_below_one(scenario):
        return Advice(_room_to_spare(scenario, lever))
    if needed := _level_needed(scenario, lever):
        return needed
    lowest = models.reach(scenario, lever).lowest
    name = scenario.model.quantities[lever].name
    if lowest is not None and lowest >= 1 - MARGIN:
        cannot = _(
            "{lever} alone cannot stop it: at best, R0 is {lowest}.",
            lever=name,
            lowest=format_r0(lowest, 3),
        )
    else:
        cannot = _("{lever} alone cannot stop a large outbreak, at any level.", lever=name)
    others = (_level_needed(scenario, each) for each in scenario.model.levers if each != lever)
    other = next(filter(None, others), None)
    return Advice(f"{cannot} {other.text}", other.change) if other else Advice(cannot)


@lru_cache(maxsize=256)
def safe_level(crossing: Crossing, digits: int) -> float:
    """A threshold, rounded so that someone who types it in does get R0 below 1."""
    side = 1 if crossing.falls else -1
    nudged = Decimal(crossing.level * (1 + side * 1e-8))
    # A share of 0.99996 needs digits for its distance from 1.
    digits += max(0, -math.floor(math.log10(abs(1 - crossing.level) or 1)) - 2)
    nearest = Context(prec=digits).plus(nudged)
    if side * (nearest - nudged) >= 0:
        return float(nearest)
    rounding = ROUND_CEILING if crossing.falls else ROUND_FLOOR
    return float(Context(prec=max(digits, 4), rounding=rounding).plus(nudged))


def level_text(quantity: Quantity, crossing: Crossing) -> str:
    level = safe_level(crossing, 3)
    if quantity.kind == "share":
        return f"{format_number(100 * min(level, 1), 12)}%"
    return _("{number} {unit}", number=format_number(level, 12), unit=quantity.unit)


def _level_needed(scenario: Scenario, lever: str) -> Advice | None:
    quantity, present = scenario.model.quantities[lever], scenario.values[lever]
    # A crossing at the very end of the range leaves no level beyond it.
    usable = [
        each
        for each in models.elimination_levels(scenario, lever)
        if each.jumps
        or (each.level != 1 or quantity.kind != "share" if each.falls else each.level > 0)
    ]
    above = [each for each in usable if each.falls and each.level >= present * (1 - 1e-6)]
    below = [each for each in usable if not each.falls and each.level <= present * (1 + 1e-6)]
    if not above and not below:
        return None
    crossing = above[0] if above else below[-1]
    if crossing.level == 0 and crossing.falls:
        return Advice(_("{lever} at any level above 0 stops it in the end.", lever=quantity.name))
    level, goal = level_text(quantity, crossing), scenario.model.definition.parameters[lever].goal
    if not crossing.falls:
        text = _(
            "More of {lever} makes it worse here: it must fall to {level} to stop it.",
            lever=quantity.name,
            level=level,
        )
    elif goal:
        text = _(goal).replace("{level}", level)
    else:
        text = _("{lever} must reach {level} to stop it.", lever=quantity.name, level=level)
    if crossing not in models.reach(scenario, lever).crossings and not models.persists_below_one(
        scenario
    ):
        text += " " + _("That is past R0 = 1, which alone is not enough here.")
    exact = safe_level(crossing, 4)
    return Advice(
        text, (lever, models.exact_number(min(exact, 1) if quantity.kind == "share" else exact))
    )


def _room_to_spare(scenario: Scenario, lever: str) -> str:
    quantity, present = scenario.model.quantities[lever], scenario.values[lever]
    crossings = models.elimination_levels(scenario, lever)
    lows = [
        level_text(quantity, each) for each in crossings if each.falls and each.level <= present
    ]
    highs = [
        level_text(quantity, each) for each in crossings if not each.falls and each.level >= present
    ]
    name = quantity.name
    if lows and highs:
        return _(
            "Any level of {lever} between {low} and {high} stops it.",
            lever=name,
            low=lows[-1],
            high=highs[0],
        )
    if lows:
        return _(
            "{lever} is strong enough: any level above {low} stops it.",
            lever=name,
            low=lows[-1],
        )
    if highs:
        return _("Any level of {lever} under {high} stops it.", lever=name, high=highs[0])
    return _("R0 stays below 1 at any level of {lever}.", lever=name)
