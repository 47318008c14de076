"""Why a scenario has no ordinary R0: which condition of the next-generation method fails."""

import math

import numpy as np

from .conditions import has_negative_rates, is_smooth, linear_rates, seeding_rates
from .language import _
from .measures import disease_free_state, reproduction_number, state_row
from .model import Model
from .note import Note
from .scenario import Scenario


def r0_missing(scenario: Scenario) -> Note | None:
    r0 = reproduction_number(scenario)
    if r0 is None:
        settled = disease_free_state(scenario)
        return _by_its_form(scenario.model) or (
            _without_rest(scenario) if settled is None else _at_rest(scenario, settled)
        )
    if math.isinf(r0):
        return Note(
            "infinite_r0",
            _("R0 has no limit: cases never end"),
            _(
                "Nobody recovers or dies, so each case goes on infecting others for ever. "
                "Set a recovery or death rate above 0."
            ),
        )
    return None


def _by_its_form(model: Model) -> Note | None:
    if model.depends_on_time:
        return Note(
            "depends_on_time",
            _("There is no R0: the rates change with time"),
            _(
                "R0 and equilibria need rates that stay the same, and these depend on t. An "
                "average would not give the threshold. The effective R tells how many others a "
                "case would infect if all stayed as it is at that moment."
            ),
        )
    if not model.structure.has_transmission:
        return Note(
            "no_transmission",
            _("There is no R0: cases cause no infections"),
            _(
                "No infection's rate rests on an infected compartment. Put one in it, as in "
                "beta * S * I."
            ),
        )
    return None


def _without_rest(scenario: Scenario) -> Note:
    model = scenario.model
    if (seeding := np.flatnonzero(seeding_rates(model, scenario.inputs[None])[0])).size:
        return Note(
            "cases_without_cases",
            _("There is no R0: cases arise where there are none"),
            _(
                "R0 needs a population with no cases to stay so, but the flow {flow} goes on "
                "while nobody is infected. For imported cases, set it to 0 to see R0. For a "
                "relapse, give its source the role `infected`. If it rests on something that "
                "holds the disease, such as water, give that a role.",
                flow=model.flow_name(int(seeding[0])),
            ),
        )
    return Note(
        "no_disease_free_state",
        _("There is no R0: the population never settles"),
        _(
            "Births outrun deaths, so the population grows without end, and there is no "
            "disease-free state at which to take R0. Raise the death rate, or lower births."
        ),
    )


def _at_rest(scenario: Scenario, settled: dict[str, float]) -> Note:
    model, inputs, states = scenario.model, scenario.inputs[None], state_row(scenario, settled)
    infections, transfers, _exits = linear_rates(model, inputs, states)
    if not states.any():
        return Note(
            "empty_population",
            _("There is no R0: in the long run nobody is left"),
            _(
                "R0 is taken where the population settles, and this one settles at nobody. "
                "Add people or births."
            ),
        )
    if not is_smooth(model, inputs, states)[0]:
        return Note(
            "not_smooth",
            _("There is no R0: the first cases have no steady rates"),
            _(
                "R0 needs the flows of the first few cases to be proportional to their number. "
                "A power below 1, a root, the larger of two compartments or a division by zero "
                "prevents that."
            ),
        )
    if has_negative_rates(infections, transfers)[0]:
        return Note(
            "negative_rates",
            _("There is no R0: a rate is negative"),
            _(
                "R0 needs each case to add infections, and to leave only its own compartment. "
                "Here an infection's rate is below 0, or a flow out of one infected compartment "
                "rests on another."
            ),
        )
    return Note(
        "cases_multiply",
        _("There is no R0: cases multiply without infections"),
        _(
            "R0 needs cases to die out if infections stop, but other flows make them faster than "
            "they end. Mark each flow that makes new cases with `infection = true`."
        ),
    )
