"""What stands around every view: the header, the messages and the places to draw into."""

import dash_mantine_components as dmc
from dash import dcc, html

from models import _

from .live import Live
from .widgets import aria, icon, icon_button

INDEX = """<!DOCTYPE html>
<html lang="en">
<head>
{%metas%}<title>{%title%}</title>
<link rel="icon" type="image/svg+xml" href="assets/icons/logo.svg">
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
            [_offline(), html.Div(id="problems", role="alert"), html.Div(id="view")], id="main"
        ),
    ]
    stores = [dcc.Store(id=name) for name in ("request", "reply")]
    return dmc.MantineProvider(
        [Live(html.Div(page, id="page", className="page")), *stores],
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
