"""A thing that a reader should know before trusting a result."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Note:
    """`code` is for programs. The title can stand alone, and the message explains it."""

    code: str
    title: str
    message: str
