"""The figure of an operation: its flow, its earthquakes and the hazard, as known at one moment."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from rainquake.model import Hazard, HazardSettings, Stimulation
from rainquake.model.arrays import Floats
from rainquake.model.constants import LITRES_PER_M3
from rainquake.model.injection.hazard_wording import DAY, PLAN_LABELS, span_chances
from rainquake.model.injection.stimulation import CELLS_PER_WINDOW

from . import style
from .style import Figure, Trace, axis, line, packed, xy

_PLAN_MARKS = {
    "planned": (style.FORECAST, "■", "M-4,-4L4,-4L4,4L-4,4Z"),
    "halved": (style.HEAT, "◆", "M-6,0L0,6L6,0L0,-6Z"),
    "shut_in": (style.RAIN, "▲", "M-6,-4L6,-4L0,6Z"),
}
"""A colour, and a symbol as text and as a path in pixels."""
_MOST_EVENTS = 400
_MOST_FLOW_POINTS = 400
_LEAST_PERCENT = 0.01
_BELOW_FLOW = 0.75
"""The share of the height that the earthquakes and the chance have."""


def days_axis(last_day: float) -> dict[str, Any]:
    return axis("Days since injection began", range=[0, float(last_day)], hoverformat=".2f")


def _last_day(stimulation: Stimulation) -> float:
    return len(stimulation.cell_flow) * stimulation.cell_days


def _flow(stimulation: Stimulation, domain: list[float]) -> tuple[Trace, dict[str, Any]]:
    """On the second y-axis. Bleed-off is below zero."""
    flow = LITRES_PER_M3 * stimulation.cell_flow
    merged = min(
        n for n in (1, 2, 3, 4, 6, 8, 12, CELLS_PER_WINDOW) if len(flow) <= _MOST_FLOW_POINTS * n
    )
    flow = flow[: len(flow) // merged * merged].reshape(-1, merged).mean(axis=1)
    trace = line("", style.RAIN, shape="hv", x0=0, dx=merged * stimulation.cell_days, yaxis="y2")
    trace.update(y=packed(flow), hoverinfo="all")
    trace.update(hovertemplate="Day %{x}: %{y:.3~g} L/s<extra></extra>")
    return trace, axis("Flow (L/s)", domain=domain, range=style.padded(flow, [0]), nticks=4)


def _magnitude_range(stimulation: Stimulation) -> list[float]:
    least = stimulation.lowest_magnitude
    return [least - 0.02, least + 1.05 * max(float(stimulation.excess.max()), 1.0)]


def _earthquakes(stimulation: Stimulation, domain: list[float]) -> tuple[Trace, dict[str, Any]]:
    """The largest, as one path of stems, which is far quicker to draw than markers."""
    least = stimulation.lowest_magnitude
    shown = np.argsort(stimulation.excess)[-_MOST_EVENTS:]
    tops = least + stimulation.excess[shown, None] * [0, 1, 0]
    stems = xy(np.repeat(stimulation.event_days[shown], 3), tops.ravel())
    reach = _magnitude_range(stimulation)
    magnitudes = axis("Magnitude", domain=domain, range=reach, dtick=1, hoverformat=".2f")
    return line("", style.OBSERVED, width=1, **stems), magnitudes


def flow_and_earthquakes(stimulation: Stimulation) -> Figure:
    flow, flow_axis = _flow(stimulation, [0.68, 1])
    stems, magnitudes = _earthquakes(stimulation, [0, 0.62])
    traces = [flow, stems | {"hoverinfo": "x+y"}]
    return style.figure(traces, days_axis(_last_day(stimulation)), magnitudes, yaxis2=flow_axis)


def _percents(hazard: Hazard, settings: HazardSettings) -> Floats:
    """The next day's chance, with gaps where it cannot be forecast."""
    percents = np.maximum(100 * span_chances(hazard, settings.light)[:, DAY], _LEAST_PERCENT)
    return np.where(hazard.forecastable[:, DAY], percents, np.nan)


def moment(
    stimulation: Stimulation, hazards: Mapping[str, Hazard], settings: HazardSettings, issue: int
) -> list[dict[str, Any]]:
    """The shapes of `as_known`, which are all that a move of the replay changes.

    They are a curtain over what was still to come, the light's rules, and a mark for each plan.
    """
    now = float(stimulation.issue_days[issue])
    curtain = style.shading(now, _last_day(stimulation), style.SUNKEN) | {"y1": _BELOW_FLOW}
    shapes = [curtain, style.rule(x=now, dash="solid")]
    smallest, largest = _magnitude_range(stimulation)
    for percent, size, colour in (
        (settings.amber_percent, settings.amber_magnitude, style.AMBER),
        (settings.red_percent, settings.red_magnitude, style.RED),
    ):
        shapes.append(style.rule(y=percent, dash="dash", colour=colour))
        if smallest < size < largest:
            shapes.append(style.rule(y=size, dash="dash", colour=colour) | {"yref": "y3"})
    for plan, (colour, _, path) in reversed(_PLAN_MARKS.items()):
        percent = float(_percents(hazards[plan], settings)[issue])
        if not np.isnan(percent):
            mark = {"type": "path", "path": path, "fillcolor": colour, "line": {"width": 0}}
            place = {"xanchor": now, "yanchor": percent, "xsizemode": "pixel", "ysizemode": "pixel"}
            shapes.append(mark | place)
    return shapes


def as_known(
    stimulation: Stimulation, hazards: Mapping[str, Hazard], settings: HazardSettings, issue: int
) -> Figure:
    """The flow and the earthquakes, above the chance that sets the light under each plan."""
    flow, flow_axis = _flow(stimulation, [_BELOW_FLOW + 0.04, 1])
    stems, magnitudes = _earthquakes(stimulation, [0.48, _BELOW_FLOW])
    planned = xy(stimulation.issue_days, _percents(hazards["planned"], settings))
    traces = [flow, stems | {"yaxis": "y3"}, line("", style.FORECAST, width=2.2, **planned)]
    # A line of text is quicker to draw than a legend.
    key = "   ".join(
        f'<span style="color:{colour}">{symbol}</span> {PLAN_LABELS[plan]}'
        for plan, (colour, symbol, _) in _PLAN_MARKS.items()
    )
    rules = settings.amber_percent / 4, settings.red_percent / 4
    lowest = np.nanmin([*_percents(hazards["shut_in"], settings), *rules])
    y = axis("Next day's chance (%)", type="log", dtick=1, tickformat="~f", domain=[0, 0.43])
    y["range"] = [float(np.log10(lowest)) - 0.2, 2.15]
    return style.figure(
        traces,
        days_axis(_last_day(stimulation)),
        y,
        yaxis2=flow_axis,
        yaxis3=magnitudes,
        showlegend=False,
        annotations=[style.annotation(key, x=0, y=1, xanchor="left", yanchor="bottom")],
        margin=style.margins(t=38),
        shapes=moment(stimulation, hazards, settings, issue),
    )
