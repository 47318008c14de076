"""Translation of every sentence that a person reads."""

import gettext
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache, wraps
from typing import Any, TypeVar, cast

Wording = TypeVar("Wording", bound=Callable[..., Any])

ENGLISH = gettext.NullTranslations()
# A context variable, so that requests served at once by one worker each keep their own language.
_translations: ContextVar[gettext.NullTranslations] = ContextVar("translations", default=ENGLISH)


@contextmanager
def use_translations(translations: gettext.NullTranslations) -> Iterator[None]:
    """Translate everything inside the block with this gettext catalog."""
    token = _translations.set(translations)
    try:
        yield
    finally:
        _translations.reset(token)


def current_language() -> str:
    """The code of the language in use, such as `th`."""
    return _translations.get().info().get("language", "en")


def _(sentence: str, /, **values: object) -> str:
    """A sentence in the reader's language, with its `{placeholders}` filled."""
    # gettext keeps a catalog's header under the empty string.
    translated = _translations.get().gettext(sentence) if sentence else ""
    return translated.format(**values) if values else translated


def ngettext(singular: str, plural: str, count: int, /, **values: object) -> str:
    """Like `_`, in the form that suits the count."""
    return _translations.get().ngettext(singular, plural, count).format(**values)


def N_(sentence: str) -> str:
    """Mark a sentence for the catalogs and return it unchanged, for `_` to translate later."""
    return sentence


def cached_by_language(size: int) -> Callable[[Wording], Wording]:
    """`lru_cache` for a function whose result holds words, so no reader gets another's."""

    def decorate(function: Wording) -> Wording:
        @lru_cache(maxsize=size)
        def cached(_language: gettext.NullTranslations, *arguments: Any) -> Any:
            return function(*arguments)

        @wraps(function)
        def worded(*arguments: Any) -> Any:
            return cached(_translations.get(), *arguments)

        return cast(Wording, worded)

    return decorate


def as_sentence(words: str) -> str:
    """The words with a full stop, in a language that has one."""
    return _("{sentence}.", sentence=words)


def printed_width(text: str) -> int:
    """A text's length, less marks that stand above or below a letter, as Thai tones do."""
    return sum(unicodedata.category(letter) != "Mn" for letter in text) or min(len(text), 1)
