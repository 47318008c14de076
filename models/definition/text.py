"""A model file as text: decoding it, reading its TOML, and finding the line of a place in it."""

import codecs
import re
import tomllib
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from ..base.errors import ModelError, ModelProblem
from ..base.language import _
from ..base.number_text import format_number

MAX_MODEL_LENGTH = 100_000
#: Enough of a file to tell that it is too long.
BYTES_WORTH_READING = 4 * MAX_MODEL_LENGTH + 8

_PART = r"""[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+"""
_KEY = rf"{_PART}(?:\.{_PART})*+"
_HEADER = re.compile(rf"\s*+(\[\[?)({_KEY})\]")
_ENTRY = re.compile(rf"({_KEY})=")
# tomllib's time and memory grow with the square of a dotted key's length.
_ENDLESS_KEY = re.compile(rf"(?:\.{_PART}){{40}}")


def decode_model_file(content: bytes) -> str:
    """A model file's bytes as text: UTF-8, or UTF-16 with a byte-order mark."""
    is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return content[:BYTES_WORTH_READING].decode("utf-16" if is_wide else "utf-8")
    except UnicodeDecodeError:
        message = _("This file is not text in UTF-8. Save it again as UTF-8.")
        raise ModelError(None, message) from None


def check_model_length(text: str) -> None:
    """Raise a `ModelError` if the text has more than `MAX_MODEL_LENGTH` characters."""
    if len(text) > MAX_MODEL_LENGTH:
        limit = format_number(MAX_MODEL_LENGTH)
        raise ModelError(None, _("A model file may have {n} characters at most.", n=limit))


def plain_text(text: str) -> str:
    """The text without a byte-order mark, Windows line ends or half an emoji, if not too long."""
    check_model_length(text)
    whole = text.encode("utf-8", "replace").decode()
    return re.sub(r"\r\n?", "\n", whole.lstrip("\ufeff"))


def read_tables(text: str) -> dict[str, Any]:
    """Parse a model file's TOML, with no check on what it holds. Bad TOML is a `ModelError`."""
    text = plain_text(text)
    try:
        if not _ENDLESS_KEY.search(text):
            return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise ModelError.of([_syntax_problem(text, str(error))]) from None
    except (RecursionError, ValueError):
        pass
    raise ModelError(None, _("This has a key, a number or a nesting that is far too long."))


def _syntax_problem(text: str, error: str) -> ModelProblem:
    lines = text.split("\n")
    reason, _at, where = error.rpartition(" (at ")
    number = int(found[1]) if (found := re.match(r"line (\d+)", where)) else len(lines)
    line = lines[number - 1]
    if re.search("overwrite|twice|Duplicate", reason):
        hint = _("Something is given twice. Keep one. Each flow starts with [[flows]].")
    elif line.startswith("```"):
        hint = _("Remove this line: it was copied along with the model.")
    elif re.search("[“”‘’\xa0]", line):
        hint = _("Retype the quotes and spaces: a word processor has changed them.")
    elif not line.partition("=")[0].partition("#")[0].isascii():
        hint = _("An id has English letters, digits and _. Give β as its `symbol`.")
    else:
        hint = _(
            'Text and formulas go in quotes, as in "gamma * I". Numbers are written like 0.5, '
            "and true and false in small letters. Close a brace on the line that opens it."
        )
    message = _("This is not valid TOML: {reason}.", reason=reason[:200])
    return ModelProblem(None, f"{message} {hint}", line=number)


def with_lines(problems: Iterable[ModelProblem], text: str) -> list[ModelProblem]:
    """The problems, each with the line of its field or of the nearest table that holds it."""
    lines = _lines_by_place(text)

    def line_of(place: str) -> int | None:
        while place and place not in lines:
            place = place.rpartition(".")[0]
        return lines.get(place)

    return [replace(each, line=each.line or line_of(each.field or "")) for each in problems]


def _lines_by_place(text: str) -> dict[str, int]:
    """The line on which each path, such as `flows.0.rate`, first appears.

    tomllib keeps no positions. This need only be right for files as people write them.
    """
    lines: dict[str, int] = {}
    counts: Counter[str] = Counter()
    table: list[str] = []
    last: list[str] = []
    is_in_string = False

    def next_of(path: list[str]) -> list[str]:
        counts[".".join(path)] += 1
        return [*path, str(counts[".".join(path)] - 1)]

    for number, line in enumerate(text.split("\n"), 1):
        path: list[str] = []
        if is_in_string:
            pass
        elif header := _HEADER.match(line):
            path = table = next_of(_parts(header[2])) if header[1] == "[[" else _parts(header[2])
        elif entry := _ENTRY.match(line):
            path = last = [*table, *_parts(entry[1])]
        elif line.lstrip().startswith("{"):
            path = next_of(last)
        for length in range(1, min(len(path), 5) + 1):
            lines.setdefault(".".join(path[:length])[:300], number)
        is_in_string ^= (line.count('"' * 3) + line.count("'" * 3)) % 2 == 1
    return lines


def _parts(key: str) -> list[str]:
    return [part.strip(" \t\"'")[:100] for part in key.split(".")[:5]]
