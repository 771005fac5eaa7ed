"""The yardstick for the sliders: one `dcc.Slider`, and one `dcc.Graph` with a ready-made curve."""

from typing import Any

import numpy as np
from dash import Dash, Input, Output, dcc, html

from rainquake.components.figures.style import daily
from rainquake.data import hochstaufen_example
from rainquake.model import forecast

_STUDY = hochstaufen_example()
_CURVE = forecast(_STUDY).expected
_FIGURES = [
    {
        "data": [{"mode": "lines", **daily(_STUDY.periods.start, np.roll(_CURVE, shift))}],
        "layout": {"xaxis": {"type": "date"}},
    }
    for shift in range(0, 350, 50)
]

app = Dash(__name__, update_title="", include_assets_files=False)
_SLIDER = dcc.Slider(0, 200, 1, value=50, marks=None, allow_direct_input=False, id="slider")
app.layout = html.Div([html.Div(_SLIDER, style={"width": 286}), dcc.Graph(id="graph")])
server = app.server


@app.callback(Output("graph", "figure"), Input("slider", "drag_value"))
def _curve(position: Any) -> Any:
    return _FIGURES[int(position or 0) % len(_FIGURES)]
