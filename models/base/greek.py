"""Greek letters by name, from which an id with no symbol of its own gets one."""

import re

_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "sigma tau upsilon phi chi psi omega"
)
_SMALL = dict(zip(_NAMES.split(), "αβγδεζηθικλμνξοπρστυφχψω", strict=True))
LETTERS = _SMALL | {name.title(): letter.upper() for name, letter in _SMALL.items()}
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def symbol_for(name: str) -> str:
    """The symbol for an id: `beta1` is β₁, and one that names no Greek letter is itself."""
    found = re.fullmatch(r"([A-Za-z]+)(\d*)", name)
    if found and found[1] in LETTERS:
        return LETTERS[found[1]] + found[2].translate(_SUBSCRIPTS)
    return name
