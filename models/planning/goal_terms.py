"""What a goal asks for, apart from how a scenario is measured against it."""

from dataclasses import dataclass, field
from typing import Literal

from ..scenario.past import Past


@dataclass(frozen=True)
class GoalTerms:
    """The fields of a `Goal`, which are all that its notes need."""

    kind: Literal["r0", "peak", "avert"]
    target: float = 1.0
    past: Past = field(default_factory=Past, repr=False)
