"""A link as a QR code."""

import ipaddress
import re
from functools import lru_cache
from typing import Any
from urllib.parse import urlsplit

import segno
from dash import html

from models import _

from .live import Drawn, tag

# Past this, the squares are too fine to read from the back of a room.
_LONGEST = 700
_QUIET_ZONE = 4


def qr_code(address: str) -> list[Any]:
    """The code and its caption, or the reason that there is none."""
    if len(address) > _LONGEST:
        text = _("This link is too long for a QR code. Copy the link and send it instead.")
        return [html.P(text, className="caution")]
    size, squares = _squares(address)
    picture = tag(
        "svg",
        tag("title", _("QR code of this page's link")),
        # Dark on white in either theme, since not every camera reads the reverse.
        tag("rect", width=size, height=size, fill="#fff"),
        tag("path", d=squares, stroke="#000"),
        viewBox=f"0 0 {size} {size}",
        shape_rendering="crispEdges",
        role="img",
    )
    local = _(
        "This address works on this computer alone. For the room, open EpiDial by an address "
        "that their phones can reach."
    )
    caption = html.P(_("Scan to open this on your phone."), className="explanation")
    return [
        Drawn(picture, "qr"),
        html.P(local, className="caution") if _is_local(address) else caption,
    ]


@lru_cache(maxsize=64)
def _squares(address: str) -> tuple[int, str]:
    """The width in squares, and an SVG path of the dark ones."""
    rows = [*segno.make_qr(address).matrix_iter(border=_QUIET_ZONE)]
    strokes = (
        f"M{run.start()} {y}.5h{len(run[0])}"
        for y, row in enumerate(rows)
        for run in re.finditer(b"\x01+", bytes(row))
    )
    return len(rows), "".join(strokes)


def _is_local(address: str) -> bool:
    try:
        host = urlsplit(address).hostname or ""
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False
