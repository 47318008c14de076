"""The Dash application and its callbacks."""

from pathlib import Path
from typing import Any

import dash
from dash import ALL, ClientsideFunction, Dash, Input, Output
from flask import Flask

from .frame import answer_request
from .shell import INDEX, shell

ASSETS = Path(__file__).parent.parent / "assets"


def create_dashboard(server: Flask) -> Dash:
    # dash-mantine-components 3 draws nothing on Dash's default, React 18.
    dash._dash_renderer._set_react_version("19.2.4")
    app = Dash(
        "epidial",
        server=server,
        title="EpiDial",
        update_title=None,
        index_string=INDEX,
        assets_folder=str(ASSETS),
        add_log_handler=False,
    )
    app.layout = shell

    # The only callback that reaches the server. assets/20-requests.js keeps one in flight.
    @app.callback(
        Output("reply", "data"),
        Input("request", "data"),
        running=[(Output("waiting", "data"), True, False)],
        prevent_initial_call=True,
    )
    def draw(request: Any) -> dict[str, Any]:
        return answer_request(request)

    def in_browser(function: str, *inputs: Input, at_start: bool = False) -> None:
        target = ClientsideFunction("epidial", function)
        app.clientside_callback(target, *inputs, prevent_initial_call=not at_start)

    in_browser("onReply", Input("reply", "data"), at_start=True)
    in_browser("onWaiting", Input("waiting", "data"))
    in_browser("onSlide", Input({"slider": ALL, "scale": ALL}, "value"))
    in_browser("onField", Input({"field": ALL}, "value"))
    in_browser("onJump", Input({"jump": ALL}, "value"))
    return app
