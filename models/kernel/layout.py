"""Where each quantity stands in a solver's vector, and in the rows that are read from it.

The compartments come first. Compiled code finds the rest by the offsets below, as in
`vector[compartments + INFECTIONS]`. All other code goes through `Vectors` and `Curves`.
"""

from typing import Self

import numpy as np

from ..base.arrays import Floats

#: Cumulative infections; among a field's outputs, the incidence.
INFECTIONS = 0
#: The logarithm of the infected total; among a field's outputs, that total's rate of change.
LOG_INFECTED = 1
#: What `Curves` hold in place of that logarithm.
INFECTIOUS = LOG_INFECTED
#: How many entries follow the compartments.
EXTRA = 2


class Layout:
    """Named views of an array along its last axis. Writing to a view writes to the array."""

    def __init__(self, array: Floats) -> None:
        self.array = array
        self._compartments = array.shape[-1] - EXTRA

    @staticmethod
    def width(compartments: int) -> int:
        """The length of the last axis for a model with so many compartments."""
        return compartments + EXTRA

    @classmethod
    def empty(cls, *shape: int, compartments: int) -> Self:
        """An unfilled array with these leading axes."""
        return cls(np.empty((*shape, cls.width(compartments))))

    def __getitem__(self, index: object) -> Self:
        """Index the leading axes, as NumPy does."""
        return type(self)(self.array[index])  # type: ignore[call-overload]

    @property
    def states(self) -> Floats:
        """The compartments, in the model's order."""
        return self.array[..., : self._compartments]

    @property
    def infections(self) -> Floats:
        """Cumulative infections since time 0."""
        return self.array[..., self._compartments + INFECTIONS]


class Vectors(Layout):
    """A solver's vectors, or what has their shape: slopes, tolerances, quartics and samples.

    The solver holds infected compartments as shares of their total. Samples have them in people.
    """

    @property
    def log_infected(self) -> Floats:
        """The natural logarithm of the infected total; 0 where no compartment is a share."""
        return self.array[..., self._compartments + LOG_INFECTED]


class Curves(Layout):
    """What is kept of each of many runs, whether solved or random."""

    @property
    def infectious(self) -> Floats:
        """Prevalence: the sum of the infectious compartments."""
        return self.array[..., self._compartments + INFECTIOUS]
