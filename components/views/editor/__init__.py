"""The Model view: entering one's own model, in forms or as text, beside what follows from it."""

from typing import Any

from dash import html

import models
from models import ModelProblem, _

from ...link.packed_model import DRAFT, checked_text, pack
from ...ui.drawing import Drawing
from ...ui.live import Drafts, ModelText
from ...ui.problems import accepts, message_place
from ...ui.state import State
from ...ui.storage import storage_warning
from ...ui.widgets import command, field_id, segments, select
from ..contract import View
from . import preview
from .edits import MODE, START, starters, text_in
from .forms import model_forms


def _layout() -> html.Div:
    start = select(
        field_id(START), label=_("Start from"), placeholder=_("A template or a model"), w=230
    )
    tools = [
        start,
        command(_("Open a model file"), "open"),
        command(_("Save the model file"), "model"),
        html.Div(id="editor-mode"),
    ]
    about = _(
        "A model is boxes of people, and flows between them at rates that you write. Change this "
        "one, or start from another. It lives in this page's link, and the server keeps nothing."
    )
    editor = html.Section(
        [
            html.H2(_("Your own model")),
            html.P(about, className="explanation"),
            html.Div(tools, className="tools"),
            message_place(START),
            html.Div(id="editor-draft"),
            html.Div(id="editor-body"),
        ],
        className="card section",
    )
    return html.Div([editor, preview.column()], className="editor", key="model")


def _draw(state: State) -> Drawing:
    drawing, text = Drawing(), text_in(state.link)
    checked = checked_text(text)
    modes = {"forms": _("Forms"), "text": _("Text")}
    mode = state.link.choice(MODE, modes)
    body = model_forms(drawing, text, checked.problems) if mode == "forms" else None
    preview.draw(drawing, state, checked, by_line=body is None)
    if body is None:
        body = _text_editor(text, checked.problems, is_forced=mode == "forms")
    drawing.set("editor-body", children=body)
    drawing.set("editor-mode", children=segments(MODE, modes, mode))
    drawing.set(field_id(START), data=_starter_groups(), value=None)
    accepts(drawing, START)
    drawing.set("editor-draft", children=Drafts(shown=pack(text), children=storage_warning()))
    return drawing


def _text_editor(text: str, problems: list[ModelProblem], *, is_forced: bool) -> list[Any]:
    reason = _("The forms cannot show this text: it is too long, or its tables have an error.")
    marks = [{"line": each.line, "isError": each.is_error, "text": str(each)} for each in problems]
    return [
        html.P(reason, className="caution") if is_forced else None,
        ModelText(source=text, marks=marks, label=_("The model file"), key="text"),
    ]


def _starter_groups() -> list[dict[str, Any]]:
    def items(are_listed: bool) -> list[dict[str, str]]:
        chosen = (item for item in starters().items() if models.is_listed(item[1]) == are_listed)
        return [{"value": name, "label": model.title} for name, model in chosen]

    return [
        {"group": _("Templates"), "items": items(False)},
        {"group": _("A copy of a model"), "items": items(True)},
    ]


EDITOR = View(
    id="model",
    title=lambda: _("Model"),
    options=(MODE, DRAFT),
    layout=_layout,
    draw=_draw,
    uses_sidebar=False,
)
