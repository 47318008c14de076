"""The type of every caveat on a result."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Note:
    """A caveat that a reader should know before trusting a result.

    `code` is for programs. The `title` can stand alone, and the `message` explains it.
    """

    code: str
    title: str
    message: str
