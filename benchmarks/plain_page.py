"""The peer of the drag benchmark: the same slider and solver behind one plain callback."""

import os

import dash
import dash_mantine_components as dmc
from dash import Input, Output, dcc, html
from waitress import serve

import models
from components.figures.paths import Paths
from components.figures.series import Settings, series_figure
from components.ui.palette import PALETTES

dash._dash_renderer._set_react_version("19.2.4")
models.warm_up()
app = dash.Dash(health_endpoint="healthz", include_assets_files=False)
slider = dmc.Slider(id="level", min=0, max=1, step=0.001, value=0.5, updatemode="drag", w=288)
app.layout = dmc.MantineProvider(
    [
        html.Div(slider, **{"data-parameter": "Delta"}),
        html.P(id="r0-value"),
        dcc.Graph("chart-series"),
    ]
)


@app.callback(
    Output("chart-series", "figure"), Output("r0-value", "children"), Input("level", "value")
)
def draw(level: float) -> tuple[dict, str]:
    result = models.simulate("hbv-seir", {"Delta": level})
    return series_figure(
        Paths(result.scenario.model, result), Settings(), PALETTES["light"]
    ), models.format_r0(result.r0)


if __name__ == "__main__":
    serve(app.server, host="127.0.0.1", port=os.environ["PORT"], threads=16)
