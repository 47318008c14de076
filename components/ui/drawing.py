"""What a view is: a fixed layout, and a function from the page's state to what fills it."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any

import orjson
from dash.development.base_component import Component
from pydantic import BaseModel, BeforeValidator, FailFast, Field, FiniteFloat

from models import Scenario

from .link import Link
from .palette import Palette
from .widgets import Changes

Figure = dict[str, Any]
Identifier = str | Mapping[str, str]


def _whole_letters(text: object) -> object:
    return text.encode("utf-8", "replace").decode() if isinstance(text, str) else text


#: Text from the browser, where it may hold half of an emoji, which JSON in UTF-8 cannot.
Text = Annotated[str, BeforeValidator(_whole_letters)]


def id_text(identifier: Identifier) -> str:
    """A component's id as Dash writes it in the document."""
    if isinstance(identifier, str):
        return identifier
    return orjson.dumps(identifier, option=orjson.OPT_SORT_KEYS).decode()


class Kept(BaseModel):
    """A named scenario in the browser's storage."""

    name: Text
    link: Text


class OwnModel(BaseModel):
    """A user's model whose work the browser has set aside. `choice` is what brings it back."""

    choice: Annotated[Text, Field(max_length=100)]
    title: Annotated[Text, Field(max_length=1000)]


class HeldCases(BaseModel):
    """The counts in the browser. `table` is checked where it is used, by `CaseData.from_dict`."""

    name: Annotated[Text, Field(max_length=1000)]
    table: Any = None


class Progress(BaseModel):
    """How far a search has come. The browser carries it, so that any server can go on."""

    name: str
    memory: Annotated[list[FiniteFloat], Field(max_length=50_000), FailFast()]


@dataclass(frozen=True)
class State:
    """Everything on which a drawing depends."""

    link: Link
    scenario: Scenario
    palette: Palette
    #: The page's own address, without its query.
    address: str = ""
    library: Sequence[Kept] = ()
    progress: Progress | None = None
    #: Whether a slider is moving. The browser then asks for everything as soon as it rests.
    is_moving: bool = False
    #: Charts that the browser would not draw during that move, as they lag or are unseen.
    skipped: Collection[str] = ()
    #: The ids of the lessons that were finished in this browser.
    finished: Collection[str] = ()
    cases: HeldCases | None = None


@dataclass
class Drawing:
    """Props for components by id. The browser applies only those that changed."""

    parts: dict[str, dict[str, Any]] = field(default_factory=dict)
    figures: dict[str, Figure] = field(default_factory=dict)
    #: For a key of the link, other keys to change whenever the user edits it.
    along: dict[str, dict[str, str | None]] = field(default_factory=dict)
    #: Whether more is on its way, so that the browser should ask again.
    is_partial: bool = False
    progress: Progress | None = None
    #: The id of a lesson that is now finished, for the browser to remember.
    finished: str | None = None

    def set(self, identifier: Identifier, **props: Any) -> None:
        self.parts.setdefault(id_text(identifier), {}).update(props)

    def include(self, other: "Drawing") -> None:
        """Add a cached drawing's parts, as copies, since later steps change them."""
        self.parts.update({name: props.copy() for name, props in other.parts.items()})

    def on_edit(self, key: str, changes: Changes) -> None:
        self.along.setdefault(key, {}).update(changes)


@dataclass(frozen=True)
class View:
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
