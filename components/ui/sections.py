"""A section of a view, which opens with a plain sentence."""

from collections.abc import Iterable
from typing import Any

from dash import html

from models import Note, as_sentence

from .drawing import Drawing
from .widgets import ANNOUNCED


def titled_section(
    name: str, title: str, *content: Any, is_announced: bool = False
) -> html.Section:
    """A card with a heading and an opening sentence, which `say` fills by the same `name`."""
    opening = html.P(id=f"{name}-says", className="says", **(ANNOUNCED if is_announced else {}))
    return html.Section([html.H2(title), opening, *content], id=name, className="card section")


def cautions(notes: Iterable[Note]) -> list[html.P]:
    """A warning paragraph for each note, with its title in bold."""

    def words(note: Note) -> list[Any]:
        rest = note.message.removeprefix(note.title)
        is_repeated = rest != note.message
        return [html.Strong(note.title if is_repeated else f"{as_sentence(note.title)} "), rest]

    return [html.P(words(note), className="caution") for note in notes]


def say(drawing: Drawing, name: str, *sentences: str | None) -> None:
    """Fill a `titled_section`'s opening. The first sentence is bold; empty ones are left out."""
    first, *rest = filter(None, sentences)
    drawing.set(f"{name}-says", children=[html.Strong(first), " ", " ".join(rest)])
