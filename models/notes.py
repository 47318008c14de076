"""The notes on a solved scenario."""

import math
from itertools import compress
from typing import TYPE_CHECKING

import numpy as np

from .catalog import bundled_models
from .elimination import persists_below_one
from .errors import SolverError
from .kernel.dense import survey
from .language import _
from .measures import MARGIN, disease_free_state, host_to_host, reproduction_number, state_row
from .missing_r0 import r0_missing
from .model_warnings import model_warnings
from .note import Note
from .number_text import format_number, format_r0
from .population import at_size, default_sized_for, is_same_r0, per_pair_parameters
from .pulses import pulse_note
from .reproduction import next_generation_matrices
from .scenario import Scenario
from .solver import solve
from .units import format_moment, population_unit_name

if TYPE_CHECKING:
    from .simulation import Result


def notes_on(result: "Result") -> list[Note]:
    """Notes on these values first, then those that hold for the model at any values."""
    scenario = result.scenario
    settled = disease_free_state(scenario)
    persists = persists_below_one(scenario)
    notes = [
        r0_missing(scenario),
        _model_warning(scenario),
        host_to_host_note(scenario),
        persistence_note() if persists else None,
        per_pair_note(scenario, default_sized_for(scenario)),
        None if persists else _opposite_sides(result),
        None if persists else _slow_to_die_out(result),
        _later_peak(result),
        _no_effective_r(result),
        beyond_horizon_note(scenario),
        pulse_note(scenario),
        no_cases_note(scenario),
        never_seeded_note(result),
        _wave_from_a_fraction(result),
        _total_differs(scenario)
        or _unbalanced(scenario, settled if result.r0 is not None else None),
    ]
    return [note for note in (*notes, _read_as_shares(scenario)) if note] + model_notes(scenario)


def model_notes(scenario: Scenario) -> list[Note]:
    caveats = scenario.model.caveats.items()
    teaching = Note(
        "teaching_model",
        _("A teaching model, not a forecast"),
        _(
            "This is a published teaching model, not a forecast. It shows how a campaign acts on "
            "a simplified population. The starting values and the time span are EpiDial's own "
            "choice, since the source gives none."
        )
        if scenario.model in bundled_models().values()
        else _(
            "This model does not come with EpiDial, which solves its equations but cannot tell "
            "whether they or their values suit a real disease."
        ),
    )
    return [teaching, *(Note(code, _(each.title), _(each.message)) for code, each in caveats)]


def per_pair_note(scenario: Scenario, sized_for: float | None) -> Note | None:
    """What is amiss if the population is not the one that the other values suit."""
    key = scenario.model.definition.population
    if key is None or not sized_for or scenario.values[key] in (0, sized_for):
        return None
    sizes = {"before": format_number(sized_for), "after": format_number(scenario.values[key])}
    now, before = (reproduction_number(each) for each in (scenario, at_size(scenario, sized_for)))
    # With no R0 to compare, the unit of the transmission is all that there is to go by.
    grows_with_it = now is None or not is_same_r0(now, before)
    if not (grows_with_it and per_pair_parameters(scenario.model)):
        message = _(
            "Some values, such as a fixed number of births or doses, suit {before} people, not "
            "{after}. Resize to scale them with the population and keep R0.",
            **sizes,
        )
        return Note("sized_for_another", _("Some values suit another population"), message)
    return Note(
        "per_pair_transmission",
        _("R0 changed with the population"),
        _(
            "Transmission here is per pair of people, so R0 grows with the population. It suits "
            "{before} people; among {after}, everyone meets {ratio} times as many others, which "
            "real people do not. Resize to scale the transmission and keep R0.",
            ratio=format_number(scenario.values[key] / sized_for),
            **sizes,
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


def host_to_host_note(scenario: Scenario) -> Note | None:
    whole_round = host_to_host(scenario)
    if whole_round is None:
        return None
    return Note(
        "host_to_host",
        _("R0 counts each step between host and vector"),
        _(
            "Cases alternate between two kinds, such as people and mosquitoes, and the "
            "next-generation R0 counts each step. It is the square root of the number from host "
            "to host, {number}, which Ross and Macdonald use. Both pass 1 together.",
            number=format_r0(whole_round),
        ),
    )


def _model_warning(scenario: Scenario) -> Note | None:
    warnings = model_warnings(scenario.model)
    if not warnings:
        return None
    message = " ".join(each.message for each in warnings[:3])
    return Note("model_warning", _("The model may hold a slip"), message)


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


def _slow_to_die_out(result: "Result") -> Note | None:
    course = result.fading
    if course is None or course.gone_at == 0:
        return None
    first, last = result.at([0, result.scenario.horizon]).infectious
    has_end_in_sight = course.gone_at is not None and course.gone_at < 10 * result.scenario.horizon
    if has_end_in_sight and not (course.stays and last > 0.9 * first):
        return None
    return Note("outlasts_span", _("It outlasts the time span"), course.sentence)


def _later_peak(result: "Result") -> Note | None:
    run = result.later_peak
    # With no campaign to lift, a wave from a fraction of a person is no more than arithmetic.
    if run is None or (run.peaks_from_a_fraction and not result.scenario.campaigns):
        return None
    values = {
        "peak": format_number(run.peak),
        "moment": format_moment(run.peak_time, result.scenario.model.time_unit),
        "shown": format_number(result.summary.peak),
    }
    if run.peaks_from_a_fraction:
        message = _(
            "At most {shown} are infectious within the time span. If any case is left or is "
            "brought in, a larger wave follows: the equations give {peak} {moment}.",
            **values,
        )
    elif run.has_crest:
        message = _(
            "At most {shown} are infectious within the time span, but {peak} {moment}. Lengthen "
            "the span to see that.",
            **values,
        )
    elif run.settled:
        message = _(
            "At most {shown} are infectious within the time span, but they go on rising, and "
            "level off at {peak}.",
            **values,
        )
    else:
        message = _(
            "At most {shown} are infectious within the time span, but more later. They were still "
            "rising {moment}, which is as far as EpiDial looked.",
            **values,
        )
    return Note("peak_beyond_horizon", _("The peak comes after the time span"), message)


def _no_effective_r(result: "Result") -> Note | None:
    """If there is no R0 either, its own note gives the cause."""
    if result.r0 is None:
        return None
    # A large model's effective R at every time would slow a drag.
    tried = result.at(result.time[:: max(result.time.size // 12, 1)])
    if not np.isnan(tried.r_effective).any():
        return None
    message = _(
        "At some times the rates per case do not fit the next-generation method, as when one is "
        "negative, or a flow out of one infected compartment rests only on another."
    )
    return Note("no_effective_r", _("The effective R has gaps"), message)


def _read_as_shares(scenario: Scenario) -> Note | None:
    if scenario.counts_people or not scenario.model.definition.counts_people:
        return None
    message = _(
        "The starting values look like shares of the population, so they are not read as "
        "people. In the Model view, “Sizes are” settles this."
    )
    return Note("read_as_shares", _("The sizes are read as shares"), message)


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


def no_cases_note(scenario: Scenario) -> Note | None:
    if scenario.initial_state[scenario.model.is_infected].any():
        return None
    if imports_cases(scenario):
        message = _("Cases come in from elsewhere, so it can spread all the same.")
    elif reproduction_number(scenario) is None:
        message = _("With no cases at the start, nothing spreads.")
    else:
        message = _("With no cases at the start, nothing spreads. R0 tells what one case would do.")
    return Note("no_initial_cases", _("Nobody is infected at the start"), message)


def never_seeded_note(result: "Result") -> Note | None:
    scenario, structure = result.scenario, result.scenario.model.structure
    if len(structure.entries) < 2 or not result.infectious.any() or (result.r0 or 0) <= 1:
        return None
    series, settled = result.series, state_row(scenario, disease_free_state(scenario))
    if all(series[name].any() for name in structure.entries):
        return None
    matrix = next_generation_matrices(scenario.model, scenario.inputs[None], settled)[0]
    is_empty = np.array([not series[name].any() for name in structure.entries])
    if not (names := [*compress(structure.entries, is_empty & matrix[:, is_empty].any(axis=1))]):
        return None
    message = _(
        "From this start no case ever arises in {names}. R0 and the equilibria tell what would "
        "happen if one did.",
        names=", ".join(scenario.model.compartment(name).name for name in names[:5]),
    )
    return Note("never_seeded", _("A strain or a group has no cases"), message)


def imports_cases(scenario: Scenario) -> bool:
    """Whether cases arise within the time span even if there are none at the start."""
    model = scenario.model
    if model.tapes.is_regular:
        return False
    start = {f"initial.{name}": size for name, size in scenario.initial.items()}
    start |= {f"initial.{name}": 0.0 for name in model.structure.infected}
    try:
        _times, rows = survey(solve(scenario.with_values(start)))
    except SolverError:
        return False
    return bool(rows[:, :-2][:, model.is_infected].any())


def _wave_from_a_fraction(result: "Result") -> Note | None:
    trough = result.trough
    if trough is None or imports_cases(result.scenario):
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
            "probably be gone, unless someone brought it back.",
            size=format_number(10**exponent, 2) if exponent > -9 else f"1e{round(exponent)}",
            moment=format_moment(trough.time, result.scenario.model.time_unit),
        ),
    )


def _unbalanced(scenario: Scenario, settled: dict[str, float] | None) -> Note | None:
    # With no compartment of the uninfected, the model does not follow the population's size.
    if settled is None or not scenario.model.is_person[scenario.model.is_uninfected].any():
        return None
    start = scenario.initial_people
    end = sum(settled[name] for name in scenario.model.structure.people)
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
            people=population_unit_name(scenario.counts_people),
        ),
    )


def _total_differs(scenario: Scenario) -> Note | None:
    key, total = scenario.model.definition.population, scenario.initial_people
    model = scenario.model
    if key is None or not model.is_person[model.is_uninfected].any():
        return None
    # Those who have left for a counter may still be in the population that the rates divide by.
    flows = model.definition.flows
    is_vector = model.is_living & ~model.is_person
    left = {flow.target for flow in flows if flow.source}
    gone = sum(scenario.initial[name] for name in model.structure.counters if name in left)
    if any(
        math.isclose(each, scenario.values[key], rel_tol=1e-6)
        for each in (total, total + gone, scenario.initial_state[~is_vector].sum())
    ):
        return None
    message = _(
        "The starting values add up to {total}, but the equations use {name} = {population}. "
        "Change one of them, or reset the starting values.",
        total=format_number(total, 7),
        name=model.quantities[key].name,
        population=format_number(scenario.values[key], 7),
    )
    infected = model.structure.cases
    may_omit = not any(
        f.source in infected and f.target in model.structure.uninfected for f in flows
    )
    if may_omit and total < scenario.values[key]:
        message += " " + _("Leave them if the rest are the recovered, whom this model omits.")
    return Note("total_differs", _("The starting values do not add up to the population"), message)
