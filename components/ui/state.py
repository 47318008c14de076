"""The page's state, as the browser sends it with each request."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, Field

from models import Scenario

from ..link.query import Link
from .palette import Palette


def _whole_letters(text: object) -> object:
    return text.encode("utf-8", "replace").decode() if isinstance(text, str) else text


#: Text from the browser, where it may hold half of an emoji, which JSON in UTF-8 cannot.
Text = Annotated[str, BeforeValidator(_whole_letters)]


class KeptPlan(BaseModel):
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


@dataclass(frozen=True)
class State:
    """Everything on which a drawing depends."""

    link: Link
    scenario: Scenario
    palette: Palette
    #: The page's own address, without its query.
    address: str = ""
    library: Sequence[KeptPlan] = ()
    #: Whether a slider is moving. The browser then asks for everything as soon as it rests.
    is_moving: bool = False
    #: Charts that the browser would not draw during that move, as they lag or are unseen.
    skipped: Collection[str] = ()
    #: The ids of the lessons that were finished in this browser.
    finished: Collection[str] = ()
    cases: HeldCases | None = None
