"""Further trajectories, begun by clicks in the phase portrait."""

from dash import html

import models
from models import InputError, Result, Scenario, _, cached_by_language

from ..ui.drawing import Drawing
from ..ui.problems import blaming
from ..ui.state import State
from ..ui.widgets import action
from .compare import simulate_cached

#: Clicks apart by spaces, each two compartments and their sizes: `S:500:I:100`.
STARTS = "phase.starts"
_MOST = 8


def hint() -> html.Div:
    return html.Div(id="phase-starts", className="tools card-foot")


def clicked_results(state: State) -> list[Result]:
    with blaming(STARTS):
        return [simulate_cached(_started_at(state.scenario, each)) for each in _clicks(state)]


def draw(drawing: Drawing, state: State, x_name: str, y_name: str) -> dict[str, str]:
    """Fill the hint, and give the change of the link that a click makes."""
    clicks = _clicks(state)
    drawing.set("phase-starts", children=_hint_content(bool(clicks)))
    return {STARTS: " ".join([*clicks[1 - _MOST :], f"{x_name}:{{x}}:{y_name}:{{y}}"])}


@cached_by_language(8)
def _hint_content(has_clicks: bool) -> list[html.Span | html.Button | None]:
    text = html.Span(
        _("Click or tap anywhere to start a trajectory there."), className="explanation"
    )
    return [text, action(_("Clear"), {STARTS: None}) if has_clicks else None]


def _clicks(state: State) -> list[str]:
    return state.link.get(STARTS, "").split()[-_MOST:]


def _started_at(scenario: Scenario, click: str) -> Scenario:
    """The other infected scale with one that was clicked, and a fixed population keeps its size."""
    model, parts = scenario.model, click.split(":")
    if len(parts) != 4:
        message = _(
            "The link starts a trajectory at {text}, which is not a point such as S:500:I:100.",
            text=models.quote(click),
        )
        raise InputError("bad_point", STARTS, message)
    pairs = zip(parts[::2], parts[1::2], strict=True)
    clicked = {
        name: model.compartment(name).check(models.parse_number(size)) for name, size in pairs
    }
    initial, infected = scenario.initial, model.structure.infected
    if before := sum(initial[name] for name in clicked if name in infected):
        ratio = sum(size for name, size in clicked.items() if name in infected) / before
        initial |= {name: initial[name] * ratio for name in infected}
    initial |= clicked
    parameters = {key: value for key, value in scenario.given.items() if key in model.parameters}
    if population := model.definition.population:
        people, infected = model.structure.people, model.structure.cases
        free = [name for name in people if name not in (*clicked, *infected)]
        total = scenario.values[population]
        for name in free[:1]:
            initial[name] = max(initial[name] + total - sum(initial[each] for each in people), 0)
        # A click beyond the population can hold no more cases than there are people.
        excess = max(sum(initial[name] for name in infected) / (total or 1e-300), 1)
        initial |= {name: initial[name] / excess for name in infected}
    return Scenario(model, parameters, initial, scenario.horizon, campaigns=scenario.campaigns)
