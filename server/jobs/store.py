"""What the servers and the workers of long work share: values that expire."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TypeVar

from .line import Line

Outcome = TypeVar("Outcome")
LINE = "epidial-line"


class Store(ABC):
    """Named values that expire, and the waiting line.

    A method that cannot be carried out raises an `HTTPException` that names the cause.
    """

    @abstractmethod
    def put(self, name: str, value: str | bytes, seconds: int) -> None:
        """Store a value for `seconds`. Whatever may hold a user's data is given as bytes."""

    @abstractmethod
    def get(self, name: str) -> str | bytes | None:
        """The value, or `None` if it is missing or has expired."""

    @abstractmethod
    def renew(self, name: str, seconds: int) -> None:
        """Keep a value for `seconds` from now."""

    @abstractmethod
    def delete(self, name: str) -> None:
        """Delete a value, if it is there."""

    @abstractmethod
    def line(self) -> Line:
        """A copy of the waiting line as it stands."""

    @abstractmethod
    def change_line(self, change: Callable[[Line], Outcome]) -> Outcome:
        """Apply `change` to the line atomically, and give its outcome. It may be called again."""
