"""The languages that there are: English, and one for each catalog in `translations`."""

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
    return ("en", *sorted(path.stem for path in _FOLDER.glob("*.po")))


def match_language(*wanted: str) -> str:
    """The first of these that there is, or else English. `th-TH` is `th`."""
    known = {code.lower(): code for code in languages()}
    for tag in wanted:
        parts = re.split("[-_]", tag[:40].strip().lower())
        if found := known.get("_".join(parts[:2])) or known.get(parts[0]):
            return found
    return "en"


def use_language(code: str) -> AbstractContextManager[None]:
    """Word everything inside the block in this language; an unknown one is English."""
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
