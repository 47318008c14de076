"""The hint for a name that an expression uses and its model does not define."""

import unicodedata
from collections.abc import Collection

from ..base.errors import did_you_mean, quote
from ..base.greek import LETTERS, symbol_for
from ..base.language import _
from ..expressions.parser import missing_product_message
from ..expressions.tree import FUNCTIONS, TIME
from .schema import Definition


def unknown_name_message(name: str, known: Collection[str], definition: Definition) -> str:
    """The message for an undefined name, with the likeliest fix, such as a missing `*`."""
    if name in {TIME, *definition.compartments, *definition.terms}:
        return _(
            "{name} cannot be used here. A default may use parameters, and a starting value may "
            "also use compartments. Move the formula to [terms] or to a rate.",
            name=quote(name),
        )
    unknown = _("{name} is not known.", name=quote(name))
    plain, spellings = unicodedata.normalize("NFKC", name), _spellings(known, definition)
    # A Greek letter in a product may be a parameter that is still to be added.
    letters = {letter: word for word, letter in LETTERS.items() if letter != plain}
    parts = _split(plain, letters | spellings)
    if len(parts) > 1:
        hint = missing_product_message(" * ".join(parts))
    elif parts:
        hint = _("A formula uses its id: write {name}.", name=parts[0])
    elif name in ("pi", "π"):
        hint = _('For the number, add pi = "3.141592653589793" under [terms].')
    elif name in FUNCTIONS:
        hint = _("A function needs brackets, as in {name}(x).", name=name)
    elif name == "e":
        hint = _("For e to the power x, write exp(x).")
    else:
        # Stricter than for other choices, since sigma is more likely new than a slip for gamma.
        guess = did_you_mean(name, known, likeness=0.72)
        listed = _("Add it as a parameter, or use one of: {names}.", names=", ".join(known))
        hint = f"{guess} {listed}".lstrip()
    return f"{unknown} {hint}"


def _spellings(known: Collection[str], definition: Definition) -> dict[str, str]:
    """By each way in which a paper might write it, an id."""
    spellings = {symbol_for(key): key for key in known}
    for table in (definition.parameters, definition.compartments):
        spellings |= {each.symbol: key for key, each in table.items()}
    spellings |= {symbol: key for key, symbol in definition.symbols.items()}
    spellings |= {key: key for key in known}
    return {
        unicodedata.normalize("NFKC", spelling): key
        for spelling, key in spellings.items()
        if key in known
    }


def _split(name: str, spellings: dict[str, str]) -> list[str]:
    """The fewest known names that make up this one; none, if there are none."""
    best: dict[int, list[str]] = {0: []}
    for end in range(1, min(len(name), 60) + 1):
        ways = [
            [*parts, spellings[name[start:end]]]
            for start, parts in best.items()
            if name[start:end] in spellings
        ]
        if ways:
            best[end] = min(ways, key=len)
    return best.get(len(name), [])
