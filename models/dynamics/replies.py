"""An equilibrium in the reply of `POST /api/v1/analyse`."""

from typing import Annotated, Literal

from typing_extensions import TypedDict

from ..base.language import N_
from ..base.replies import Number, about


class ConditionReply(TypedDict):
    """A Routh–Hurwitz condition."""

    of: Literal["coefficient", "determinant"]
    order: int
    value: Number
    holds: bool


class EquilibriumReply(TypedDict):
    """An `Equilibrium`."""

    kind: Literal["disease-free", "endemic"]
    state: dict[str, float]
    eigenvalues: Annotated[list[tuple[float, float]], about(N_("Real and imaginary parts."))]
    stable: bool
    stability: Literal["stable", "unstable", "marginal"]
    period: Number
    polynomial: list[Number]
    routh_hurwitz: list[ConditionReply]
