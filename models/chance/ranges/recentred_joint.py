"""A fit's uncertainty, for a scenario whose sliders may have moved since the fit."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats
from ...fitting import Joint
from ...scenario.scenario import Scenario


@dataclass(frozen=True)
class MovedJoint:
    """A fit's joint distribution, recentred on the values that a scenario has.

    Each value's draws are scaled as it was from its estimate, or shifted if that was 0.
    """

    joint: Joint
    values: tuple[float, ...]
    highest: tuple[float, ...]

    @classmethod
    def to(cls, scenario: Scenario, joint: Joint) -> "MovedJoint":
        """Recentre a fit's distribution on the scenario's values of its keys."""
        joint.check(scenario.model)
        kinds = [scenario.model.quantities[key].kind for key in joint.keys]
        highest = tuple(1.0 if kind == "share" else np.finfo(float).max for kind in kinds)
        return cls(joint, tuple(scenario.values[key] for key in joint.keys), highest)

    @property
    def keys(self) -> tuple[str, ...]:
        """The keys of the fitted values, in the order of `draw`'s columns."""
        return self.joint.keys

    @property
    def estimates(self) -> Floats:
        """The centre of the fit's own distribution, for each key."""
        middle: Floats = self.joint.draw(np.full((1, len(self.keys)), 0.5))[0]
        return middle

    @property
    def moved_keys(self) -> list[str]:
        """The keys whose values differ from their estimates by more than 0.1%."""
        is_kept = np.isclose(self.values, self.estimates, rtol=1e-3, atol=0)
        return [key for key, kept in zip(self.keys, is_kept, strict=True) if not kept]

    def draw(self, unit: Floats) -> Floats:
        """A row of values for each row of independent uniform numbers. A share stops at 1."""
        drawn, estimates = self.joint.draw(unit), self.estimates
        with np.errstate(all="ignore"):
            moved = np.where(estimates > 0, drawn / estimates * self.values, drawn + self.values)
        limited: Floats = np.minimum(moved, self.highest)
        return limited
