"""Parsing numbers as people type them, and formatting numbers for people to read."""

import math
import re
import unicodedata
from decimal import Decimal

from .errors import InputError, quote
from .language import _

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,4})?", re.IGNORECASE)
_GROUPED = re.compile(r"[+-]?(?!0)\d{1,3}([, ]\d{3})+(\.\d*)?")
_POINT_OR_THOUSANDS = re.compile(r"[+-]?(?!0)\d{1,3}\.\d00")
_COMMA_OR_THOUSANDS = re.compile(r"[+-]?(?!0)\d{1,3},\d{3}")


def parse_number(text: str, field: str | None = None, *, count: bool = False) -> float:
    """Read `0.75`, `0,75`, `75%`, `2.7e-9` or `1,000,000`.

    `1,500` may be a decimal or have a thousands separator. It is 1500 in a `count` of people or
    days, and is refused elsewhere; in a count, it is `400.000` that is refused.
    """
    # NFKC would flatten 10³ to 103, so only the look-alikes that keep their meaning are replaced.
    typed = " ".join(text.split()).replace("−", "-").replace("％", "%")
    typed = "".join(str(unicodedata.decimal(letter, letter)) for letter in typed[:400])
    digits = typed.removesuffix("%").rstrip()
    is_percentage = digits != typed
    if is_percentage and count:
        message = _(
            "{typed} is a percentage, but this is a count. Type a plain number.", typed=quote(text)
        )
        raise InputError("not_a_number", field, message)
    if not typed:
        raise InputError("not_a_number", field, _("Nothing is typed, and that is not a number."))
    if (_POINT_OR_THOUSANDS if count else _COMMA_OR_THOUSANDS).fullmatch(
        digits
    ) and not is_percentage:
        message = _(
            "{typed} can be read in two ways. Type {decimal} or {whole}.",
            typed=quote(text),
            decimal=digits.replace(",", ".").rstrip("0").rstrip("."),
            whole=re.sub("[,.]", "", digits),
        )
        raise InputError("ambiguous_number", field, message)
    grouped = _GROUPED.fullmatch(digits) and not is_percentage
    digits = re.sub("[, ]", "", digits) if grouped else digits.replace(",", ".")
    if len(text) > 400 or not _PLAIN.fullmatch(digits):
        message = (
            _("{typed} is not a number. Type one such as 10 or 1,500.", typed=quote(text))
            if count
            else _(
                "{typed} is not a number. Type one such as 0.75, 75% or 2.7e-9.", typed=quote(text)
            )
        )
        raise InputError("not_a_number", field, message)
    # Decimal, so that 7% is the same float as 0.07.
    return float(Decimal(digits).scaleb(-2) if is_percentage else Decimal(digits))


def exact_number(value: float) -> str:
    """The shortest text that reads back as the same float."""
    return _short_exponent(repr(float(value) + 0.0).removesuffix(".0"))


def format_number(value: float, digits: int = 3, *, grouped: bool = True) -> str:
    """A number as text, to so many significant digits, but with every digit before the point."""
    if not math.isfinite(value):
        return "∞" if value > 0 else "–"
    if value != 0 and not 1e-4 <= abs(value) < 1e12:
        return _short_exponent(re.sub(r"\.?0*e", "e", f"{value:.{max(digits - 1, 1)}e}"))
    magnitude = math.floor(math.log10(abs(value))) if value else 0
    text = f"{value + 0.0:{',' if grouped else ''}.{max(digits - 1 - magnitude, 0)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def format_r0(value: float, digits: int = 4) -> str:
    """A reproduction number as text, with enough digits to show which side of 1 it is on."""
    while digits < 10 and format_number(value, digits) == "1":
        digits += 1
    return format_number(value, digits, grouped=False)


def _short_exponent(text: str) -> str:
    return re.sub(r"e\+?(-?)0*(?=\d)", r"e\1", text)
