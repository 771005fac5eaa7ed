"""The yardstick for the sliders: a Dash page that returns one ready-made curve."""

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
    for shift in (0, 50)
]

app = Dash(__name__, update_title="", include_assets_files=False)
app.layout = html.Div(
    [dcc.Input(id="slider", type="range", min=0, max=200, value=1), dcc.Graph(id="graph")]
)
server = app.server


@app.callback(Output("graph", "figure"), Input("slider", "value"))
def _curve(position: Any) -> Any:
    return _FIGURES[int(position) % 2]
