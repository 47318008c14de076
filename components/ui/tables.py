"""Tables of text and numbers."""

from collections.abc import Iterable, Sequence
from typing import Any

from dash import html

from models import format_number


def table(headings: Sequence[str], rows: Iterable[Sequence[Any]], class_name: str = "") -> html.Div:
    """A table with these headings and rows.

    Each cell names its column, for a phone that shows a `stacked` table as one block a row.
    """
    head = [html.Th(heading, scope="col") if heading else html.Td() for heading in headings]
    named: list[dict[str, Any]] = [{"data-column": heading} for heading in headings]
    body = [
        html.Tr([html.Td(cell, **name) for cell, name in zip(cells, named, strict=True)])
        for cells in rows
    ]
    whole = html.Table([html.Thead(html.Tr(head)), html.Tbody(body)])
    # It can take the focus, so that the keyboard can scroll one that is too wide.
    return html.Div(whole, className=f"table {class_name}", tabIndex=0)


def badge(text: str, tone: str) -> html.Span:
    """A verdict in a word; `tone` is good, bad, neutral or notice."""
    return html.Span(text, className=f"pill {tone}")


def signed(value: float, digits: int = 6) -> str:
    """A number to so many significant digits, with a true minus sign in place of a hyphen."""
    return format_number(value, digits).replace("-", "−")
