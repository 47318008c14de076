"""What a piece of long work is. It runs in the background, and assets/jobs.js shows it."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import models
from models import _

from .live import JobPlace
from .view import Figure, State


@dataclass(frozen=True)
class Shown:
    children: list[Any]
    figures: dict[str, Figure] = field(default_factory=dict)


@dataclass(frozen=True)
class Job:
    name: str
    #: On the button that starts it.
    label: str
    #: The keyword arguments of `work`, which also takes `progress`.
    read: Callable[[State], dict[str, Any]]
    work: Callable[..., Any]
    show: Callable[[State, Any], Shown]
    #: Whether it starts by itself, once the page is at rest.
    is_automatic: bool = False
    #: Of its arguments, all that decides the result.
    deciding: Callable[[dict[str, Any]], dict[str, Any]] = dict

    def fingerprint(self, arguments: dict[str, Any]) -> str:
        """By which the browser tells that a result is out of date."""
        return hashlib.blake2s(ascii(self.deciding(arguments)).encode(), digest_size=8).hexdigest()

    def place(self, state: State) -> JobPlace:
        return JobPlace(
            job=self.name,
            label=_(self.label),
            automatic=self.is_automatic,
            inputs=self.fingerprint(self.read(state)),
            model=state.scenario.model.digest,
            look=look(models.current_language(), state.palette.name),
            key=self.name,
        )


def look(language: str, theme: str) -> str:
    return f"{language} {theme}"
