"""What stands around every view: the header, the messages and the places to draw into."""

import json
from typing import Any

import dash_mantine_components as dmc
from dash import html

from models import _

from .live import Live
from .widgets import aria, command, icon, icon_button, sets

INDEX = """<!DOCTYPE html>
<html lang="en">
<head>
{%metas%}<title>{%title%}</title>
<link rel="icon" type="image/svg+xml" href="{%logo%}">
<link id="plotly" rel="preload" as="script" href="{%basic_plotly%}" data-whole="{%whole_plotly%}">
<link rel="preload" as="fetch" crossorigin href="{%root%}_dash-layout">
<link rel="preload" as="fetch" crossorigin href="{%root%}_dash-dependencies">
{%css%}
</head>
<body>{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}</footer></body>
</html>"""

_THEME = {
    "fontFamily": "var(--font)",
    "primaryColor": "blue",
    "primaryShade": {"light": 8, "dark": 6},
    "defaultRadius": 6,
}


def shell() -> dmc.MantineProvider:
    page = [
        _header(),
        html.Aside(id="sidebar", className="sidebar", **aria(label=_("Scenario"))),
        html.Main(
            [_offline(), *_notices(), html.Div(id="problems", role="alert"), html.Div(id="view")],
            id="main",
        ),
    ]
    return dmc.MantineProvider(
        Live(html.Div(page, id="page", className="page")),
        theme=_THEME,
        defaultColorScheme="auto",
    )


def _header() -> html.Header:
    copy = html.Button(
        [
            icon("link"),
            html.Span(_("Copy link"), className="unless-done"),
            html.Span(_("Copied"), className="when-done"),
        ],
        id="copy-link",
        className="button",
    )
    theme = dmc.ColorSchemeToggle(
        id="theme",
        lightIcon=icon("sun"),
        darkIcon=icon("moon"),
        variant="transparent",
        className="icon-button",
        **aria(label=_("Light or dark")),
    )
    return html.Header(
        [
            html.H1([html.Span(className="logo"), "EpiDial"]),
            html.Nav(id="views"),
            html.P(_("How strong must a campaign be to stop this disease?"), className="tagline"),
            icon_button("undo", _("Undo"), id="undo", disabled=True),
            icon_button("redo", _("Redo"), id="redo", disabled=True),
            copy,
            _menu(),
            theme,
        ],
        className="header",
    )


def _offline() -> html.Div:
    text = _(
        "The server cannot be reached, so the results are out of date. Your changes are kept: "
        "the page will reconnect by itself."
    )
    return html.Div(text, id="offline", className="banner", role="alert", hidden=True)


def _menu() -> html.Details:
    files = {
        "scenario": _("Save the scenario file"),
        "open": _("Open a scenario file"),
        "csv": _("Curves as CSV"),
        "comparison": _("Comparison as CSV"),
        "xlsx": _("Everything as an Excel workbook"),
    }
    items = [
        html.Button(_("One-page brief"), **sets({"view": "brief"})),
        *(command(label, name, "") for name, label in files.items()),
        html.P(
            _("To save a chart as PNG or SVG, use the buttons at its edge."),
            className="explanation",
        ),
    ]
    return html.Details(
        [html.Summary(_("Export"), className="button"), html.Div(items)], className="menu"
    )


def _notices() -> list[html.Div]:
    """Messages that the scripts show, which so stay translatable."""
    kept = _("The scenario is still in this page and its link; save the scenario file to keep it.")
    words = {
        "storageOff": _("This browser's storage is turned off.") + " " + kept,
        "storageFull": _("This browser's storage is full.") + " " + kept,
        "storageUnreadable": _(
            "What this browser has stored is damaged or from a newer EpiDial, and is left as it is."
        )
        + " "
        + kept,
        "unreachable": _("The server cannot be reached. Nothing is lost: try again in a moment."),
        "png": _("Save as PNG"),
        "svg": _("Save as SVG"),
    }
    data: dict[str, Any] = {"data-words": json.dumps(words)}
    too_long = _("This plan is too long to send as a link. Send its file instead.")
    return [
        html.Div(
            [html.Span(id="notice-text"), command(_("Close"), "dismiss")],
            id="notice",
            className="banner",
            role="alert",
            hidden=True,
            **data,
        ),
        html.Div(
            [too_long, command(_("Save the scenario file"), "scenario")],
            id="too-long",
            className="banner",
            hidden=True,
        ),
    ]
