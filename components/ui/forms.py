"""Labelled fields for a view's forms. Each puts its text in the drawing as it is made."""

from collections.abc import Mapping
from typing import Any

from dash import html

import models

from ..link.query import Link
from .drawing import Drawing
from .problems import accepts, blaming, message_place
from .widgets import aria, field_id, listed, select, text_box


def box(drawing: Drawing, key: str, text: str, label: str, width: int = 110, **props: Any) -> Any:
    """A labelled text box for a key of the link, showing `text`. `width` is in pixels."""
    drawing.set(field_id(key), value=text)
    accepts(drawing, key)
    return text_box(key, label=label, w=width, **props)


def choice(
    drawing: Drawing, key: str, labels: Mapping[str, str], chosen: str, label: str, width: int = 200
) -> Any:
    """A labelled list for a key of the link. `labels` maps each valid text to its words."""
    drawing.set(field_id(key), **listed(labels, chosen))
    accepts(drawing, key)
    return select(field_id(key), label=label, w=width)


def form_row(*fields: Any) -> html.Div:
    """Fields side by side, with a place beneath for each one's message."""
    keys = [
        each.id["field"]
        for each in fields
        if isinstance(getattr(each, "id", None), dict) and "field" in each.id
    ]
    return html.Div([html.Div([*fields], className="form-row"), *map(message_place, keys)])


def named_row(name: str, key: str, *fields: Any) -> html.Div:
    """A `form_row` of fields that are all about one value, headed by its name."""
    row = form_row(html.Span(name, className="row-name"), *fields)
    return html.Div(row, role="group", key=key, **aria(label=name))


def amount(link: Link, key: str, name: str, *, count: bool = True) -> float | None:
    """The number of 0 or more that a key holds, or `None` if it is empty.

    `name` is what a refusal calls it. `count` is as in `models.parse_number`.
    """
    text = link.get(key, "").strip()
    with blaming(key):
        return (
            models.check_amount(models.parse_number(text, count=count), name, key) if text else None
        )
