"""The peer of the load benchmark: Dash as it is usually written, with SciPy and Plotly."""

from types import SimpleNamespace

import numpy as np
import plotly.graph_objects as go
from dash import Dash, Input, Output, dcc, html
from scipy.integrate import solve_ivp

import models
from tests import by_hand

from .report import UNCHECKED_R0

SCENARIO = models.Scenario("hbv-seir")
NAMES = SCENARIO.model.compartments
CHARTS = {
    "series": {"xaxis_title": "Time (days)", "yaxis_title": "People"},
    "r0": {"xaxis_title": "Education", "yaxis_title": "R0"},
    "phase": {"xaxis_title": "S", "yaxis_title": "I"},
    "space": {"scene": {"xaxis_title": "S", "yaxis_title": "I", "zaxis_title": "R"}},
}

app = Dash(health_endpoint="healthz", include_assets_files=False)
app.layout = html.Div([dcc.Slider(0, 1, value=0.5, id="level"), *map(dcc.Graph, CHARTS)])
server = app.server


@app.callback([Output(chart, "figure") for chart in CHARTS], Input("level", "value"))
def draw(level: float) -> list[go.Figure]:
    values = SimpleNamespace(**SCENARIO.parameters | {"Delta": level})
    times = np.linspace(0, SCENARIO.horizon, 250)
    solved = solve_ivp(
        lambda _time, state: by_hand.hbv_seir(values, *state),
        (0, SCENARIO.horizon),
        SCENARIO.initial_state,
        method="LSODA",
        t_eval=times,
        rtol=1e-6,
        atol=1e-9,
    )
    series = dict(zip(NAMES, solved.y, strict=True))
    levels = np.linspace(0, 1, 121)
    curve = go.Scatter(x=levels, y=UNCHECKED_R0 * (1 - levels))
    dot = go.Scatter(x=[level], y=[UNCHECKED_R0 * (1 - level)])
    traces = [
        [go.Scatter(x=times, y=each, name=name) for name, each in series.items()],
        [curve, dot],
        [go.Scatter(x=series["S"], y=series["I"])],
        [go.Scatter3d(x=series["S"], y=series["I"], z=series["R"], mode="lines")],
    ]
    return [
        go.Figure(each).update_layout(**titles)
        for titles, each in zip(CHARTS.values(), traces, strict=True)
    ]
