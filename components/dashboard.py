"""The Dash application and its callbacks."""

import re
from pathlib import Path
from typing import Any

import dash
from dash import Dash, Input, Output
from flask import Flask

from .frame import answer_request
from .share.commands import run_command
from .shell import INDEX, shell

ASSETS = Path(__file__).parent.parent / "assets"


class Dashboard(Dash):
    def interpolate_index(self, **parts: Any) -> str:  # type: ignore[override]
        """The page without Dash's polyfill for old browsers.

        It replaces the browser's own string methods, which slows each redraw by about a quarter.
        """
        parts["scripts"] = re.sub(r"<script [^>]*/polyfill@[^>]*></script>", "", parts["scripts"])
        return str(super().interpolate_index(**parts))


def create_dashboard(server: Flask) -> Dash:
    # dash-mantine-components 3 draws nothing on Dash's default, React 18.
    dash._dash_renderer._set_react_version("19.2.4")
    app = Dashboard(
        "epidial",
        server=server,  # type: ignore[arg-type]
        title="EpiDial",
        update_title=None,
        index_string=INDEX,
        assets_folder=str(ASSETS),
        add_log_handler=False,
    )
    app.layout = shell

    # assets/requests.js calls these. It draws by the first, with one request in flight.
    app.callback(Output("reply", "data"), Input("request", "data"), prevent_initial_call=True)(
        answer_request
    )
    app.callback(Output("outcome", "data"), Input("command", "data"), prevent_initial_call=True)(
        run_command
    )
    return app
