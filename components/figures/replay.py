"""Figures of an injection: as it was known at one moment, and how the models did throughout."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from rainquake.model import Hazard, HazardSettings, InjectionForecast, ModelRecord
from rainquake.model.arrays import Floats
from rainquake.model.constants import LITRES_PER_M3
from rainquake.model.injection.forecast_records import COMBINED, ENSEMBLE, FIXED
from rainquake.model.injection.stimulation import CELLS_PER_WINDOW, Stimulation
from rainquake.model.injection.wording import PLAN_LABELS, traffic_light_chances

from . import style
from .style import Figure, Trace, axis, dots, line, packed, xy

MODEL_COLOURS = {
    "reasenberg_jones": style.PINNED,
    "etas": style.OBSERVED,
    "etas_flow": style.TIDE,
    "shapiro": style.HEAT,
    "rate_state": style.RAIN,
}
_PLAN_MARKS = {
    "planned": (style.FORECAST, "circle"),
    "halved": (style.HEAT, "diamond"),
    "shut_in": (style.RAIN, "triangle-up"),
}
_MOST_EVENTS = 400
_MOST_FLOW_POINTS = 400
_LEAST_RATE = 0.3
_LEAST_PERCENT = 1e-3


def _middles(stimulation: Stimulation) -> Floats:
    """Of the scored windows, in days."""
    return stimulation.edges[stimulation.first_issue : -1] + stimulation.window_days / 2


def _against_days(
    stimulation: Stimulation,
    traces: list[Trace],
    y: dict[str, Any],
    now: float | None = None,
    **more: Any,
) -> Figure:
    """With `now`, whatever was still to come is left out or tinted."""
    end = stimulation.issue_days[-1] + (0 if now is None else max(stimulation.window_days, 1))
    shapes = more.pop("shapes", [])
    shut_in = stimulation.shut_in_day
    if now is not None:
        shapes.append(style.shading(float(now), float(end), style.SUNKEN) | {"layer": "below"})
    elif shut_in is not None:
        shapes.append(style.rule(x=shut_in, dash="dash"))
        inside = {"yref": "paper", "y": 1, "yanchor": "top", "xanchor": "left", "showarrow": False}
        more["annotations"] = [
            {"text": "Shut-in", "x": shut_in, "font": style.LABEL_FONT, **inside}
        ]
    x = axis("Days since injection began", range=[0, float(end)], hoverformat=".2f")
    return style.figure(traces, x, y, shapes=shapes, **more)


def _operation(stimulation: Stimulation, now: float) -> tuple[list[Trace], dict[str, Any]]:
    """The earthquakes known by then, over the flow. The flow has no axis, which costs a redraw."""
    flow = LITRES_PER_M3 * stimulation.cell_flow
    highest = float(flow.max())
    merged = min(
        n for n in (1, 2, 3, 4, 6, 8, 12, CELLS_PER_WINDOW) if len(flow) <= _MOST_FLOW_POINTS * n
    )
    flow = np.maximum(flow[: len(flow) // merged * merged].reshape(-1, merged).mean(axis=1), 0)
    least = stimulation.lowest_magnitude
    height = max(float(stimulation.excess.max()), 1.0)
    shown = np.argsort(stimulation.excess)[-_MOST_EVENTS:]
    shown = shown[stimulation.event_days[shown] < now]
    # One path of stems is far quicker to draw than a marker for each earthquake.
    stem_tops = least + stimulation.excess[shown, None] * [0, 1, 0]
    stems = xy(np.repeat(stimulation.event_days[shown], 3), stem_tops.ravel())
    traces = [
        line(
            f"Flow, up to {highest:.3g} L/s",
            style.RAIN,
            x0=0,
            dx=merged * stimulation.cell_days,
            y=packed(least + height * flow / highest),
            yaxis="y2",
            customdata=packed(flow),
            hovertemplate="Day %{x}: %{customdata:.3~g} L/s<extra></extra>",
        ),
        line("Earthquakes", style.OBSERVED, width=1, yaxis="y2", hoverinfo="x+y", **stems),
    ]
    reach = [least - 0.02, least + 1.05 * height]
    return traces, axis("Magnitude", domain=[0.56, 1], range=reach, dtick=1, hoverformat=".2f")


def operation(stimulation: Stimulation) -> Figure:
    """The flow and the largest earthquakes, from start to end."""
    traces, magnitudes = _operation(stimulation, np.inf)
    traces = [trace | {"yaxis": "y"} for trace in traces]
    return _against_days(stimulation, traces, magnitudes | {"domain": [0, 1]})


def as_known(
    stimulation: Stimulation, hazards: Mapping[str, Hazard], settings: HazardSettings, issue: int
) -> Figure:
    """The operation, above the chance that sets the light and what each plan would make of it."""
    days = stimulation.issue_days
    percents = {
        plan: np.maximum(100 * traffic_light_chances(h, settings), _LEAST_PERCENT)
        for plan, h in hazards.items()
    }
    so_far = xy(days[: issue + 1], percents["planned"][: issue + 1])
    traces = [line("", style.FORECAST, width=2.2, hoverinfo="x+y", **so_far)]
    for plan, (colour, symbol) in reversed(_PLAN_MARKS.items()):
        mark = dots(
            PLAN_LABELS[plan], colour, size=10, marker={"symbol": symbol}, hoverinfo="name+y"
        )
        traces.append(mark | {"x": [float(days[issue])], "y": [float(percents[plan][issue])]})
    shapes = [
        style.rule(y=settings.amber_percent, dash="dash", colour=style.AMBER),
        style.rule(y=settings.red_percent, dash="dash", colour=style.RED),
    ]
    median = float(np.median(percents["planned"]))
    lowest = min(median, settings.amber_percent, settings.red_percent) / 4
    lowest = min(lowest, min(float(values[issue]) for values in percents.values()) / 1.5)
    y = axis("Next day's chance (%)", type="log", dtick=1, tickformat="~f", hoverformat=".2~g")
    y.update(range=[float(np.floor(np.log10(lowest))), 2.05], domain=[0, 0.5])
    above, magnitudes = _operation(stimulation, days[issue])
    for size, colour in (
        (settings.amber_magnitude, style.AMBER),
        (settings.red_magnitude, style.RED),
    ):
        if magnitudes["range"][0] < size < magnitudes["range"][1]:
            shapes.append(style.rule(y=size, dash="dash", colour=colour) | {"yref": "y2"})
    return _against_days(
        stimulation, [*traces, *above], y, days[issue], shapes=shapes, yaxis2=magnitudes
    )


def one_model(stimulation: Stimulation, record: ModelRecord) -> Figure:
    curve = line(record.label, style.FORECAST, **xy(_middles(stimulation), record.expected))
    y = axis(f"Earthquakes in {stimulation.hours} hours", rangemode="tozero", hoverformat=".3~g")
    return _against_days(stimulation, [curve], y)


def rates(stimulation: Stimulation, forecast: InjectionForecast, *, fixed: bool) -> Figure:
    """The paper's Figure 4."""
    middles = _middles(stimulation)
    traces = []
    for name, colour in MODEL_COLOURS.items():
        expected = forecast.models[name + FIXED if fixed else name].expected
        traces.append(line(forecast.models[name].label, colour, width=1.3, **xy(middles, expected)))
    if not fixed:
        expected = forecast.models[ENSEMBLE].expected
        traces.append(line("Ensemble", style.FORECAST, width=3, **xy(middles, expected)))
    observed = forecast.observed
    marker = {"symbol": np.where(observed, "circle", "circle-open").tolist()}
    points = xy(middles, np.maximum(observed, _LEAST_RATE))
    points.update(customdata=packed(observed), hovertemplate="%{customdata}")
    traces.append(dots("Observed", style.INK, size=5, marker=marker, **points))
    ends = np.log10([_LEAST_RATE * 0.8, 3 * max(observed.max(), 3)]).tolist()
    y = style.log_axis(f"Earthquakes in {stimulation.hours} hours", range=ends, hoverformat=".3~g")
    return _against_days(stimulation, traces, y, hovermode="x unified")


def weights(stimulation: Stimulation, forecast: InjectionForecast) -> Figure:
    """The paper's Figure 5."""
    traces = []
    for name, colour in MODEL_COLOURS.items():
        area = line(forecast.models[name].label, colour, width=0, shape="hv", stackgroup="all")
        area.update(fill="tonexty", fillcolor=colour)
        traces.append(area | xy(stimulation.issue_days, forecast.weights[name]))
    y = axis("Weight", range=[0, 1], hoverformat=".2f")
    return _against_days(stimulation, traces, y, hovermode="x unified")


def rejections(stimulation: Stimulation, forecast: InjectionForecast) -> Figure:
    """The windows in which each refitted model fails a test."""
    middles = _middles(stimulation)
    models = [forecast.models[name] for name in (*MODEL_COLOURS, COMBINED, ENSEMBLE)]
    traces = []
    for name, colour, symbol, size, failed in (
        ("L-test", style.INK, "circle-open", 10, [model.l_rejected for model in models]),
        ("N-test", style.HEAT, "circle", 5, [model.n_rejected for model in models]),
    ):
        rows, windows = np.nonzero(failed)
        points: Trace = xy(middles[windows], rows) | {"hoverinfo": "x+name"}
        traces.append(dots(name, colour, size=size, marker={"symbol": symbol}, **points))
    labels = [model.label for model in models]
    y = axis(tickvals=list(range(len(models))), ticktext=labels, range=[-0.6, len(models) + 0.1])
    return _against_days(stimulation, traces, y, margin=style.margins(l=120))
