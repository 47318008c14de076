"""The glossary. assets/js/page/terms.js marks its words wherever they stand on the page."""

import tomllib
from functools import cache
from pathlib import Path

from dash import html

from models import _

from .widgets import dialog, does


@cache
def _terms() -> dict[str, dict[str, str]]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))


def forms() -> dict[str, list[str]]:
    """By id, the ways in which a term is written. The first is its heading."""
    return {
        name: [form.strip() for form in _(term["forms"]).split("|")]
        for name, term in _terms().items()
    }


def layout() -> html.Dialog:
    """The glossary's dialog, with every term and its meaning."""
    entries = [
        html.Div([html.Dt(written[0]), html.Dd(_(_terms()[name]["meaning"]))], id=f"term-{name}")
        for name, written in forms().items()
    ]
    everything = html.Button(_("All terms"), className="button action", **does("glossary"))
    return dialog("glossary", _("Glossary"), html.Dl(entries), everything)
