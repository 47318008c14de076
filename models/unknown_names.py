"""The way out for a name that an expression uses and its model does not define."""

import unicodedata
from collections.abc import Collection

from .definition import Definition
from .errors import choices, quote
from .expression_parser import missing_product
from .expressions import FUNCTIONS, TIME
from .language import _


def unknown_name(name: str, known: Collection[str], definition: Definition) -> str:
    if name in {TIME, *definition.compartments, *definition.terms}:
        return _(
            "{name} cannot be used here. A default may use parameters, and a starting value may "
            "also use compartments. Move the formula to [terms] or to a rate.",
            name=quote(name),
        )
    unknown = _("{name} is not known.", name=quote(name))
    parts = _split(name, _spellings(name, known, definition))
    if len(parts) > 1:
        way_out = missing_product(" * ".join(parts))
    elif parts:
        way_out = _("A formula uses its id: write {name}.", name=parts[0])
    elif name in ("pi", "π"):
        way_out = _('For the number, add pi = "3.141592653589793" under [terms].')
    elif name in FUNCTIONS:
        way_out = _("A function needs brackets, as in {name}(x).", name=name)
    elif name == "e":
        way_out = _("For e to the power x, write exp(x).")
    else:
        way_out = f"{choices(name, known)} {_('Or add it as a parameter.')}"
    return f"{unknown} {way_out}"


def _spellings(name: str, known: Collection[str], definition: Definition) -> dict[str, str]:
    """By each way in which a paper might write it, an id."""
    spellings = {}
    for letter in name:
        described = unicodedata.name(unicodedata.normalize("NFKC", letter)[0], "")
        if described.startswith("GREEK"):
            word = described.split()[-1].replace("LAMDA", "LAMBDA")
            spellings[letter] = word.title() if letter.isupper() else word.lower()
    for table in (definition.parameters, definition.compartments):
        spellings |= {each.symbol: key for key, each in table.items()}
    spellings |= {symbol: key for key, symbol in definition.symbols.items()}
    spellings |= {key: key for key in known}
    return {spelling: key for spelling, key in spellings.items() if key in known}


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
