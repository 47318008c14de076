"""The Dash application, and the scripts that its page loads."""

import re
from pathlib import Path
from typing import Any

import dash
import plotly
from dash import Dash
from dash.fingerprint import build_fingerprint
from flask import Flask

from models import current_language

from .callbacks import register_callbacks
from .shell import INDEX, old_browser_notice, shell

ASSETS = Path(__file__).parents[2] / "assets"

# Dash's polyfill replaces the browser's own string methods, which slows each redraw by about a
# quarter. Its three libraries of components are not used: live.js renders HTML itself.
_UNUSED_SCRIPT = re.compile(
    r"<script [^>]*/dash/(deps/polyfill@|dcc/|html/|dash_table/)[^>]*></script>\s*"
)


class Dashboard(Dash):
    def interpolate_index(self, **parts: Any) -> str:  # type: ignore[override]
        parts["scripts"] = _UNUSED_SCRIPT.sub("", parts["scripts"])
        whole_plotly = build_fingerprint("package_data/plotly.min.js", plotly.__version__, 0)
        filled = {
            "language": current_language(),
            "old_browser": old_browser_notice(),
            "root": self.get_relative_path("/"),
            "logo": self._asset("icons/logo.svg"),
            "basic_plotly": self._asset("vendor/plotly-basic.min.js"),
            "whole_plotly": self.get_relative_path(
                f"/_dash-component-suites/plotly/{whole_plotly}"
            ),
        }
        page = str(super().interpolate_index(**parts))
        for name, text in filled.items():
            page = page.replace(f"{{%{name}%}}", text)
        return page

    def _asset(self, name: str) -> str:
        """Its address in Dash's own form, which changes whenever the file does."""
        return f"{self.get_asset_url(name)}?m={(ASSETS / name).stat().st_mtime}"


def create_dashboard(server: Flask) -> Dash:
    """The page, under the server's `APPLICATION_ROOT` and `TIME_LIMIT`, and with its `JOBS`."""
    # dash-mantine-components 3 draws nothing on Dash's default, React 18.
    dash._dash_renderer._set_react_version("19.2.4")
    app = Dashboard(
        "epidial",
        server=server,  # type: ignore[arg-type]
        title="EpiDial",
        update_title=None,
        index_string=INDEX,
        assets_folder=str(ASSETS),
        assets_path_ignore=["vendor"],
        requests_pathname_prefix=server.config["APPLICATION_ROOT"].rstrip("/") + "/",
        routes_pathname_prefix="/",
        # The callbacks' inputs and outputs are not components: the page's scripts stand for them.
        suppress_callback_exceptions=True,
        shared_storage=None,
        background_callback_manager=server.config.get("JOBS"),
        add_log_handler=False,
    )
    app.layout = shell
    register_callbacks(app)
    server.config["SCRIPT_HASHES"] = app.csp_hashes()
    return app
