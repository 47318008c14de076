"""What a view is: a fixed layout, and a function from the page's state to what fills it."""

from collections.abc import Callable
from dataclasses import dataclass

from dash.development.base_component import Component

from ..link.query import Link
from ..ui.drawing import Drawing
from ..ui.state import State


@dataclass(frozen=True)
class View:
    """One of the page's tabs. `layout` is sent once, and `draw` fills it for each state."""

    id: str
    title: Callable[[], str]
    #: The keys of the link that it reads. Each holds a dot, so none can be a parameter.
    options: tuple[str, ...]
    layout: Callable[[], Component]
    draw: Callable[[State], Drawing]
    uses_sidebar: bool = True
    #: Whether the header names it.
    is_listed: bool = True
    #: Changes the link before it is read, for a view that fixes some of the scenario itself.
    prepare: Callable[[Link], Link] = lambda link: link
