"""Whether what a page shows is what the product gave."""

import re
from decimal import Decimal

_NUMBER = re.compile(r"(?<![\w.])(\d+\.?\d*(?:e[-+]?\d+)?…?)")
_NOISE = Decimal("1e-9")


def shows_value(shown, given):
    """Two texts agree but for numbers. `3.64…` is any that starts so, and `3.64` is just that."""
    shown, given = _NUMBER.split(shown), _NUMBER.split(given)
    return shown[::2] == given[::2] and all(map(_shows_number, shown[1::2], given[1::2]))


def _shows_number(shown, given):
    number = Decimal(shown.removesuffix("…"))
    dropped = _last_place(number) if shown.endswith("…") else 0
    return -_NOISE * number <= Decimal(given) - number <= dropped + _NOISE * number


def shows_json(shown, given):
    """An object may leave out keys, and a `Decimal` is rounded to its last digit."""
    if isinstance(shown, dict):
        return isinstance(given, dict) and all(
            key in given and shows_json(value, given[key]) for key, value in shown.items()
        )
    if isinstance(shown, list):
        is_as_long = isinstance(given, list) and len(given) == len(shown)
        return is_as_long and all(map(shows_json, shown, given))
    if isinstance(shown, Decimal):
        is_number = type(given) in (int, float)
        return is_number and abs(Decimal(given) - shown) <= _last_place(shown) / 2
    return shown == given and isinstance(shown, bool) == isinstance(given, bool)


def _last_place(number):
    return Decimal(1).scaleb(number.as_tuple().exponent)


def shows_lines(shown, given):
    """The lines stand together in the text. `…` is the rest of a line or, alone, any lines."""
    patterns = [
        r"(?:.*\n)*?" if line.strip() == "…" else re.escape(line).replace("…", ".*") + r"\n"
        for line in shown.splitlines()
    ]
    return bool(re.search("^" + "".join(patterns), given + "\n", re.MULTILINE))
