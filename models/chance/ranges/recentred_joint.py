"""A fit's uncertainty, for a scenario whose sliders may have moved since the fit."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats
from ...fitting import Joint
from ...scenario.scenario import Scenario


@dataclass(frozen=True)
class MovedJoint:
    """Each value's draws are scaled as it was from its estimate, or shifted if that was 0."""

    joint: Joint
    values: tuple[float, ...]
    highest: tuple[float, ...]

    @classmethod
    def to(cls, scenario: Scenario, joint: Joint) -> "MovedJoint":
        joint.check(scenario.model)
        kinds = [scenario.model.quantities[key].kind for key in joint.keys]
        highest = tuple(1.0 if kind == "share" else np.finfo(float).max for kind in kinds)
        return cls(joint, tuple(scenario.values[key] for key in joint.keys), highest)

    @property
    def keys(self) -> tuple[str, ...]:
        return self.joint.keys

    @property
    def estimates(self) -> Floats:
        middle: Floats = self.joint.draw(np.full((1, len(self.keys)), 0.5))[0]
        return middle

    @property
    def moved_keys(self) -> list[str]:
        is_kept = np.isclose(self.values, self.estimates, rtol=1e-3, atol=0)
        return [key for key, kept in zip(self.keys, is_kept, strict=True) if not kept]

    def draw(self, unit: Floats) -> Floats:
        drawn, estimates = self.joint.draw(unit), self.estimates
        with np.errstate(all="ignore"):
            moved = np.where(estimates > 0, drawn / estimates * self.values, drawn + self.values)
        limited: Floats = np.minimum(moved, self.highest)
        return limited
