"""The levers and campaigns that a fit took to be running, in words."""

from collections.abc import Collection

from ..base.language import _
from ..base.note import Note
from ..base.number_text import format_number
from ..base.units import format_moment, format_span
from ..model.quantity import Quantity
from ..scenario.scenario import Scenario


def campaign_sentences(scenario: Scenario, estimated: Collection[str], until: float) -> list[str]:
    """A sentence for each lever above 0 and not estimated, and each campaign before `until`."""
    model = scenario.model
    sentences = [
        _(
            "The fit assumes that {name} was at {level} from the start.",
            name=model.quantities[key].name,
            level=_level_text(model.quantities[key], scenario.values[key]),
        )
        for key in model.levers
        if scenario.values[key] > 0 and key not in estimated
    ]
    for index, campaign in enumerate(scenario.campaigns):
        if campaign.start >= until:
            continue
        quantity = model.quantities[campaign.parameter]
        words = {
            "name": quantity.name,
            "level": _level_text(quantity, campaign.value),
            "moment": format_moment(campaign.start, model.time_unit),
        }
        if any(key.startswith(f"campaigns.{index}.") for key in estimated):
            said = _("The fit finds that {name} moved to {level}, starting {moment}.", **words)
        else:
            said = _("The fit assumes that {name} moved to {level}, starting {moment}.", **words)
        if campaign.ramp and f"campaigns.{index}.ramp" not in estimated:
            span = format_span(campaign.ramp, model.time_unit)
            said += " " + _("It is assumed to build up over {span}.", span=span)
        if campaign.until < until:
            ended = format_moment(campaign.until, model.time_unit)
            said += " " + _("That ended {moment}.", moment=ended)
        sentences.append(said)
    return sentences


def default_levers_note(scenario: Scenario, estimated: Collection[str]) -> Note | None:
    """A warning, if some levers are above 0 only because nobody set them."""
    model = scenario.model
    unset = [key for key in model.levers if key not in scenario.given and key not in estimated]
    levels = [
        f"{model.quantities[key].name} {_level_text(model.quantities[key], scenario.values[key])}"
        for key in unset
        if scenario.values[key] > 0
    ]
    if not levels:
        return None
    message = _(
        "The fit assumes that these ran from the start, at the model's defaults: {levels}. Set "
        "to 0 any that did not, or the level that a plan needs will be wrong.",
        levels=", ".join(levels),
    )
    return Note("assumed_campaign", _("The fit assumes a campaign"), message)


def _level_text(quantity: Quantity, level: float) -> str:
    if quantity.kind == "share":
        return f"{format_number(100 * level, 3)}%"
    return _("{number} {unit}", number=format_number(level, 3), unit=quantity.unit).strip()
