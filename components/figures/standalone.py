"""A figure outside the dashboard: real colours, plain arrays, and its own legend and label."""

import base64
import re
from functools import cache
from html import escape
from pathlib import Path
from typing import Any

import numpy as np
import plotly.graph_objects as go

from rainquake.model.errors import InputError

from .style import Figure

_COLOURS = Path(__file__).parents[2] / "assets" / "figures" / "colours.css"


@cache
def _light_colours() -> dict[str, str]:
    """Plotly takes no alpha in a hexadecimal colour."""
    found = re.findall(
        r"(--[\w-]+): light-dark\(#(\w{6})(\w*)", _COLOURS.read_text(encoding="utf-8")
    )
    return {
        f"var({name})": (
            f"rgba({', '.join(map(str, bytes.fromhex(colour)))}, {int(alpha, 16) / 255:.3f})"
        )
        if alpha
        else f"#{colour}"
        for name, colour, alpha in found
    }


def _plain(value: Any) -> Any:
    if isinstance(value, str):
        return _light_colours().get(value, value)
    if isinstance(value, list | tuple):
        return [_plain(part) for part in value]
    if not isinstance(value, dict):
        return value
    if "bdata" in value:
        shape = [int(n) for n in value.get("shape", "-1").split(",")]
        return np.frombuffer(base64.b64decode(value["bdata"]), f"<{value['dtype']}").reshape(shape)
    return {key: _plain(part) for key, part in value.items() if key != "meta"}


def standalone(figure: Figure, title: str, *, simulated: bool) -> go.Figure:
    if "message" in figure:
        raise InputError(figure["message"])
    traces = figure["data"]
    if figure["layout"]["xaxis"].get("type") == "date":
        traces = [t | {"x": np.array(t["x"], "datetime64[ms]")} if "x" in t else t for t in traces]
    drawn = go.Figure(_plain(traces), _plain(figure["layout"]))
    drawn.update_traces(showlegend=False, selector=lambda trace: not trace.name)
    drawn.update_layout(
        template="plotly_white",
        title={
            "text": "SIMULATED · " * simulated + escape(title, quote=False),
            "x": 0.01,
            "y": 0.97,
        },
        showlegend=True,
        legend={"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
        margin={"t": 90, "autoexpand": True},
        dragmode="zoom",
    )
    return drawn.update_xaxes(fixedrange=False).update_yaxes(fixedrange=False)
