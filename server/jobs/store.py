"""What the servers and the workers of long work share: values that expire."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TypeVar

from .line import Line

Outcome = TypeVar("Outcome")
LINE = "epidial-line"


class Store(ABC):
    """A method that cannot be carried out raises an `HTTPException` that names the cause."""

    @abstractmethod
    def put(self, name: str, value: str | bytes, seconds: int) -> None:
        """Whatever may hold a user's data is given as bytes."""

    @abstractmethod
    def get(self, name: str) -> str | bytes | None: ...

    @abstractmethod
    def renew(self, name: str, seconds: int) -> None: ...

    @abstractmethod
    def delete(self, name: str) -> None: ...

    @abstractmethod
    def line(self) -> Line: ...

    @abstractmethod
    def change_line(self, change: Callable[[Line], Outcome]) -> Outcome:
        """With nobody else's change in between. `change` may be called more than once."""
