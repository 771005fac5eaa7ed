"""Cumulative histograms of location errors: Figures 6 and 9 of Kraft et al. (2006)."""

import numpy as np

from rainquake.model.constants import M_PER_KM
from rainquake.model.location.error_distributions import LocationErrors

from . import style
from .style import Figure, Trace, axis, line, xy

_AXES = {
    "horizontal_km": ("Horizontal error (m)", M_PER_KM),
    "depth_km": ("Depth error (m)", M_PER_KM),
    "rms_s": ("Rms residual (ms)", 1e3),
    "pick_scatter_s": ("Scatter of a family's picks (ms)", 1e3),
}
_STAGES = {
    "relative": ("Against the master", style.RAIN, "solid"),
    "after": ("After", style.FORECAST, "solid"),
    "before": ("Before", style.OBSERVED, "dot"),
}
_LEAST = 0.1
"""Metres or milliseconds. The logarithmic axis shows anything smaller here."""


def histogram(errors: LocationErrors, quantity: str) -> Figure:
    title, factor = _AXES[quantity]
    curves = {
        stage: np.maximum(factor * np.sort(errors.values[quantity, stage]), _LEAST)
        for stage in _STAGES
        if (quantity, stage) in errors.values
    }
    if not curves:
        lacking = "family with picks in common" if quantity == "pick_scatter_s" else "location"
        return style.blank(f"There is no {lacking}.")
    low = min(values[0] for values in curves.values()) / 1.3
    high = max(values[-1] for values in curves.values()) * 1.3
    traces = []
    for stage, values in curves.items():
        name, colour, dash = _STAGES[stage]
        steps = xy([low, *values, high], [*np.linspace(0, 100, len(values) + 1), 100])
        hover = "%{y:.0f} % up to %{x:,.3~r}"
        traces.append(line(name, colour, dash=dash, shape="hv", hovertemplate=hover, **steps))
    multiples = (1,) if high > 300 * low else (1, 2, 5) if high > 10 * low else (1, 2, 3, 4, 5, 7)
    ticks = [multiple * 10.0**power for power in range(-1, 7) for multiple in multiples]
    spelled = {"tickvals": ticks, "ticktext": [f"{tick:,.10g}" for tick in ticks]}
    x = axis(title, type="log", range=np.log10([low, high]).tolist(), **spelled)
    return style.figure(traces, x, axis("Share below (%)", range=[-2, 102], dtick=25))


def all_histograms(errors: LocationErrors) -> Figure:
    """Two by two."""
    panels = [panel for quantity in _AXES if (panel := histogram(errors, quantity))["data"]]
    if not panels:
        return style.blank("No earthquake is located.")
    axes = {}
    traces: list[Trace] = []
    for n, panel in enumerate(panels):
        number = n + 1 if n else ""
        across, up = ([0, 0.44], [0.56, 1])[n % 2], ([0.6, 1], [0, 0.4])[n // 2]
        layout = panel["layout"]
        axes[f"xaxis{number}"] = layout["xaxis"] | {"domain": across, "anchor": f"y{number}"}
        axes[f"yaxis{number}"] = layout["yaxis"] | {"domain": up, "anchor": f"x{number}"}
        placed = {"xaxis": f"x{number}", "yaxis": f"y{number}", "showlegend": n == 0}
        traces += [trace | placed | {"legendgroup": trace["name"]} for trace in panel["data"]]
    return {"data": traces, "layout": panels[0]["layout"] | axes}
