"""A paper's figures as files."""

from pathlib import Path

import plotly.io
from markupsafe import Markup

from models import Paper, _

from ...figures.common import plain
from ...ui.fonts import embedded_fonts
from ...ui.palette import PALETTES
from .panels import panels


def write_figures(paper: Paper, folder: Path) -> list[Path]:
    """Diagrams as SVG, and charts as pages that share one copy of Plotly and need no network."""
    folder.mkdir(parents=True, exist_ok=True)
    written = []
    for figure in paper.figures:
        for panel in panels(paper.model, figure, PALETTES["light"]):
            if isinstance(panel.content, Markup):
                path = folder / f"{panel.name}.svg"
                path.write_text(_with_fonts(str(panel.content), "</title>"), encoding="utf-8")
            else:
                path = folder / f"{panel.name}.html"
                title = _("{model}: Figure {number}", model=paper.model.title, number=figure.number)
                layout = panel.content["layout"]
                layout["title"] = {
                    "text": plain(title),
                    "subtitle": {"text": plain(_(figure.caption))},
                }
                layout["margin"] |= {"t": 110}
                config = {"showSendToCloud": False, "displaylogo": False}
                plotly.io.write_html(
                    panel.content, path, config, include_plotlyjs="directory", validate=False
                )
                path.write_text(_with_fonts(path.read_text("utf-8"), "<head>"), encoding="utf-8")
            written.append(path)
    return written


def _with_fonts(markup: str, after: str) -> str:
    return markup.replace(after, f"{after}<style>{embedded_fonts()}</style>", 1)
