"""What a reader should know before trusting a result."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from .elimination import persists_below_one
from .language import _
from .measures import MARGIN, disease_free_state
from .number_text import format_number, format_r0
from .population import default_sized_for
from .scenario import Scenario
from .units import format_moment, population_unit_name

if TYPE_CHECKING:
    from .simulation import Result


@dataclass(frozen=True)
class Note:
    """`code` is for programs. The title can stand alone, and the message explains it."""

    code: str
    title: str
    message: str


def notes_on(result: "Result") -> list[Note]:
    """Notes on these values first, then those that hold for the model at any values."""
    scenario = result.scenario
    settled = disease_free_state(scenario)
    persists = persists_below_one(scenario)
    notes = [
        r0_missing(result.r0, settled),
        persistence_note() if persists else None,
        per_pair_note(scenario, default_sized_for(scenario)),
        None if persists else _opposite_sides(result),
        beyond_horizon_note(scenario),
        _no_cases(scenario),
        _wave_from_a_fraction(result),
        _total_differs(scenario)
        or _unbalanced(scenario, settled if result.r0 is not None else None),
    ]
    return [note for note in notes if note] + model_notes(scenario)


def model_notes(scenario: Scenario) -> list[Note]:
    caveats = scenario.model.caveats.items()
    teaching = Note(
        "teaching_model",
        _("A teaching model, not a forecast"),
        _(
            "This is a published teaching model, not a forecast. It shows how a campaign acts on "
            "a simplified population. The starting values and the time span are EpiDial's own "
            "choice, since the source gives none."
        ),
    )
    return [teaching, *(Note(code, _(each.title), _(each.message)) for code, each in caveats)]


def per_pair_note(scenario: Scenario, sized_for: float | None) -> Note | None:
    """Why R0 moved, if the population is not the one that the transmission suits."""
    key = scenario.model.definition.population
    if key is None or not sized_for or scenario.values[key] in (0, sized_for):
        return None
    return Note(
        "per_pair_transmission",
        _("R0 changed with the population"),
        _(
            "Transmission here is per pair of people, so R0 grows with the population. It suits "
            "{before} people; among {after}, everyone meets {ratio} times as many others, which "
            "real people do not. Resize to scale the transmission and keep R0.",
            before=format_number(sized_for),
            after=format_number(scenario.values[key]),
            ratio=format_number(scenario.values[key] / sized_for),
        ),
    )


def persistence_note() -> Note:
    return Note(
        "persists_below_one",
        _("R0 below 1 is not enough here"),
        _(
            "R0 is below 1, so a few cases die out in a population that has settled without the "
            "disease. But there is also a stable endemic state, in which an outbreak that takes "
            "hold stays. This is called a backward bifurcation."
        ),
    )


def r0_missing(r0: float | None, settled: dict[str, float] | None) -> Note | None:
    if settled is None:
        return Note(
            "no_disease_free_state",
            _("There is no R0: the population never settles"),
            _(
                "With births and no deaths to match them, the population grows without end, so "
                "there is no disease-free state at which to take R0. Set a death rate above 0, "
                "or births to 0."
            ),
        )
    if r0 is None:
        return Note(
            "empty_population",
            _("There is no R0: in the long run nobody is left"),
            _(
                "R0 is taken where the population settles, and this one settles at nobody. "
                "Add people or births."
            ),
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


def _opposite_sides(result: "Result") -> Note | None:
    r0, now = result.r0, result.r_effective_at_start
    if r0 is None or now is None:
        return None
    if r0 < 1 - MARGIN and now > 1 + MARGIN:
        return Note(
            "starts_above_one",
            _("It spreads at first, although R0 is below 1"),
            _(
                "R0 speaks of the long run. At the start the effective R is {now}, above 1, "
                "so infections can rise before they fall.",
                now=format_r0(now, 3),
            ),
        )
    if r0 > 1 + MARGIN and now < 1 - MARGIN:
        return Note(
            "starts_below_one",
            _("It recedes at first, although R0 is above 1"),
            _(
                "R0 speaks of the long run. At the start the effective R is {now}, below 1, "
                "so infections can fall at first and return later.",
                now=format_r0(now, 3),
            ),
        )
    return None


def beyond_horizon_note(scenario: Scenario) -> Note | None:
    late = [each.start for each in scenario.campaigns if each.start >= scenario.horizon]
    if not late:
        return None
    return Note(
        "campaign_beyond_horizon",
        _("A campaign lies beyond the time span"),
        _(
            "A campaign starts {moment}, after the time span has ended. It is kept, but has no "
            "effect until the span is longer.",
            moment=format_moment(min(late), scenario.model.time_unit),
        ),
    )


def _no_cases(scenario: Scenario) -> Note | None:
    if scenario.initial_state[scenario.model.is_infected].any():
        return None
    return Note(
        "no_initial_cases",
        _("Nobody is infected at the start"),
        _("With no cases at the start, nothing spreads. R0 tells what one case would do."),
    )


def _wave_from_a_fraction(result: "Result") -> Note | None:
    trough = result.trough
    if trough is None:
        return None
    if trough.is_the_start:
        message = _(
            "The scenario starts with less than one case. After a fit, that means that the first "
            "real case came later than time 0."
        )
        return Note("wave_from_less_than_one", _("It starts from less than one case"), message)
    exponent = trough.log10_infected
    return Note(
        "wave_from_less_than_one",
        _("A wave grew from less than one person"),
        _(
            "The infected number only {size} of a person {moment}, and then grow again. That is "
            "a property of the equations, not a forecast: among real people the disease would "
            "be gone, unless someone brought it back.",
            size=format_number(10**exponent, 2) if exponent > -9 else f"1e{round(exponent)}",
            moment=format_moment(trough.time, result.scenario.model.time_unit),
        ),
    )


def _unbalanced(scenario: Scenario, settled: dict[str, float] | None) -> Note | None:
    if settled is None:
        return None
    start, end = sum(scenario.initial.values()), sum(settled.values())
    if math.isclose(start, end, rel_tol=0.01):
        return None
    return Note(
        "births_deaths_unbalanced",
        _("Births and deaths do not balance"),
        _(
            "Births and deaths do not balance: even without the disease, the population moves "
            "from {start} to {end} {people}. R0 is taken at the size where it settles.",
            start=format_number(start),
            end=format_number(end),
            people=population_unit_name(scenario.model.counts_people),
        ),
    )


def _total_differs(scenario: Scenario) -> Note | None:
    key, total = scenario.model.definition.population, sum(scenario.initial.values())
    if key is None or math.isclose(total, scenario.values[key], rel_tol=1e-6):
        return None
    return Note(
        "total_differs",
        _("The starting values do not add up to the population"),
        _(
            "The starting values add up to {total}, but the equations use {name} = {population}. "
            "Change one of them, or reset the starting values.",
            total=format_number(total, 7),
            name=scenario.model.quantities[key].name,
            population=format_number(scenario.values[key], 7),
        ),
    )
