"""The page's typefaces, for charts and diagrams."""

import base64
from pathlib import Path

FAMILY = "Inter, EpiDial Thai, system-ui, sans-serif"
_FILES = {"Inter": "inter.woff2", "EpiDial Thai": "thai.woff2"}
_FOLDER = Path(__file__).parents[2] / "assets/fonts"


def embedded_fonts() -> str:
    """CSS that holds the fonts themselves, for a file that is opened away from the page."""
    return "".join(
        f"@font-face{{font-family:{family};font-weight:100 900;src:url(data:font/woff2;base64,"
        f"{base64.b64encode((_FOLDER / name).read_bytes()).decode()})}}"
        for family, name in _FILES.items()
    )
