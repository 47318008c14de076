"""Tables of text and numbers."""

from collections.abc import Iterable, Sequence
from typing import Any

from dash import html

from models import format_number


def table(headings: Sequence[str], rows: Iterable[Sequence[Any]], class_name: str = "") -> html.Div:
    head = html.Thead(html.Tr([html.Th(heading, scope="col") for heading in headings]))
    body = html.Tbody([html.Tr([html.Td(cell) for cell in cells]) for cells in rows])
    return html.Div(html.Table([head, body]), className=f"table {class_name}")


def badge(text: str, tone: str) -> html.Span:
    """A verdict in a word; `tone` is good, bad or neutral."""
    return html.Span(text, className=f"pill {tone}")


def signed(value: float, digits: int = 6) -> str:
    return format_number(value, digits).replace("-", "−")
