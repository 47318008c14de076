"""Choosing a language: English, or one that has a catalog in `translations`."""

import gettext
import io
import re
from contextlib import AbstractContextManager
from functools import cache
from pathlib import Path

from .language import ENGLISH, use_translations

_FOLDER = Path(__file__).parents[1] / "translations"


@cache
def languages() -> tuple[str, ...]:
    """The codes of the languages that EpiDial speaks, with `en` first."""
    return ("en", *sorted(path.stem for path in _FOLDER.glob("*.po")))


def match_language(*wanted: str) -> str:
    """The code of the first of these languages that EpiDial has, or `en`. `th-TH` is `th`."""
    known = {code.lower(): code for code in languages()}
    for tag in wanted:
        parts = re.split("[-_]", tag[:40].strip().lower())
        if found := known.get("_".join(parts[:2])) or known.get(parts[0]):
            return found
    return "en"


def use_language(code: str) -> AbstractContextManager[None]:
    """Give notes, labels and errors in this language inside a `with` block.

    `code` is one of `languages()`, such as `th`. An unknown one means English.
    """
    return use_translations(_catalog(match_language(code)))


@cache
def _catalog(code: str) -> gettext.NullTranslations:
    if code == "en":
        return ENGLISH
    from babel.messages import mofile, pofile  # English needs neither

    # Compiled here, so that no built file can fall behind its source.
    compiled = io.BytesIO()
    with (_FOLDER / f"{code}.po").open("rb") as file:
        mofile.write_mo(compiled, pofile.read_po(file))
    return gettext.GNUTranslations(io.BytesIO(compiled.getvalue()))
