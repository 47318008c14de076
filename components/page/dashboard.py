"""The Dash application, and the scripts that its page loads."""

from pathlib import Path
from typing import Any

from dash import Dash
from flask import Flask

from models import current_language

from .. import dash_internals
from .callbacks import register_callbacks
from .shell import INDEX, old_browser_notice, shell

ASSETS = Path(__file__).parents[2] / "assets"


class Dashboard(Dash):
    """Dash, with the index page of shell.py."""

    def interpolate_index(self, **parts: Any) -> str:  # type: ignore[override]
        """Fill in the index page, in the request's language and without the unused scripts."""
        parts["scripts"] = dash_internals.without_unused_scripts(parts["scripts"])
        preloads = (
            f'<link rel="preload" as="fetch" crossorigin href="{self.get_relative_path(path)}">'
            for path in dash_internals.STARTUP_PATHS
        )
        filled = {
            "language": current_language(),
            "old_browser": old_browser_notice(),
            "preloads": "\n".join(preloads),
            "logo": self._asset("icons/logo.svg"),
            "basic_plotly": self._asset("vendor/plotly-basic.min.js"),
            "whole_plotly": self.get_relative_path(dash_internals.whole_plotly_path()),
        }
        page = str(super().interpolate_index(**parts))
        for name, text in filled.items():
            page = page.replace(f"{{%{name}%}}", text)
        return page

    def _asset(self, name: str) -> str:
        """Its address in Dash's own form, which changes whenever the file does."""
        stamp = dash_internals.asset_stamp(ASSETS / name)
        return f"{self.get_asset_url(name)}?{dash_internals.STAMP_KEY}={stamp}"


def create_dashboard(server: Flask) -> Dash:
    """The page, under the server's `APPLICATION_ROOT` and `TIME_LIMIT`, and with its `JOBS`."""
    dash_internals.use_react_19()
    jobs = server.config.get("JOBS")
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
        background_callback_manager=dash_internals.BackgroundManager(jobs) if jobs else None,
        add_log_handler=False,
    )
    app.layout = shell
    register_callbacks(app)
    server.config["SCRIPT_HASHES"] = app.csp_hashes()
    return app
