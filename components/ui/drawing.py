"""A drawing: the props and figures that one reply sets on the page."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import orjson

from ..link.query import Changes

Figure = dict[str, Any]
Identifier = str | Mapping[str, str]


def id_text(identifier: Identifier) -> str:
    """A component's id as Dash writes it in the document."""
    if isinstance(identifier, str):
        return identifier
    return orjson.dumps(identifier, option=orjson.OPT_SORT_KEYS).decode()


@dataclass
class Drawing:
    """Props for components by id. The browser applies only those that changed."""

    parts: dict[str, dict[str, Any]] = field(default_factory=dict)
    figures: dict[str, Figure] = field(default_factory=dict)
    #: For a key of the link, other keys to change whenever the user edits it.
    along: dict[str, dict[str, str | None]] = field(default_factory=dict)
    #: Whether more is on its way, so that the browser should ask again.
    is_partial: bool = False
    #: The id of a lesson that is now finished, for the browser to remember.
    finished: str | None = None

    def set(self, identifier: Identifier, **props: Any) -> None:
        """Give props to the component with this id, beside any that it was given already."""
        self.parts.setdefault(id_text(identifier), {}).update(props)

    def include(self, other: "Drawing") -> None:
        """Add a cached drawing's parts, as copies, since later steps change them."""
        self.parts.update({name: props.copy() for name, props in other.parts.items()})

    def on_edit(self, key: str, changes: Changes) -> None:
        """Have the browser make these changes too, whenever the user changes `key`."""
        self.along.setdefault(key, {}).update(changes)
