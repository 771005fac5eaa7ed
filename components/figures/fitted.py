"""Figures of a fit's uncertainty, and of the fit in depth."""

from collections.abc import Mapping

import numpy as np

from rainquake.model.arrays import Floats
from rainquake.model.forecasting import Forecast
from rainquake.model.inference.depth_fit import DepthFit
from rainquake.model.inference.search import A_SIGMA, STRESSING_RATE
from rainquake.model.inference.uncertainty import Surface, Uncertainty
from rainquake.model.parameters import SPECS
from rainquake.model.study import Study
from rainquake.model.wording import axis_title

from . import style
from .counts import cumulative_counts, observed_bars
from .style import Figure, Trace, axis, daily, dots, line, packed, padded, spelled_times

_SURFACE_DROPS = 8
"""The surface's colours span this many times the drop of a 95 % interval."""
_MOST_HYPOCENTRES = 3000


def _log_ticks(low: float, high: float) -> Trace:
    """Ticks for an axis that is linear in log10, labelled with the values themselves."""
    leading = (1,) if high - low > 2.2 else (1, 2, 5)
    values = [n * 10.0**power for power in range(int(low) - 1, int(high) + 2) for n in leading]
    return {
        "tickvals": np.log10(values).tolist(),
        "ticktext": [f"{v:g}" for v in values],
        "range": [low, high],
    }


def surface(found: Uncertainty, heights: Surface, query: str) -> Figure:
    """A click opens Explore with `query`, and with Aσ and Ṡ as clicked."""
    drop, best = found.dispersion.interval_drop, found.best.parameters
    x, y = heights.log_a_sigma, heights.log_stressing_rate
    # The root of the fall is nearly linear, so its contours stay smooth on a coarse grid.
    grid = {
        "type": "contour",
        "x": packed(x),
        "y": packed(y),
        "z": packed(-np.sqrt(np.maximum(-heights.fall, 0) / drop)),
    }
    labels = [
        [
            f"Aσ {10**a:.3g} kPa, Ṡ {10**s:.3g} kPa/y: ΔLL {fall:,.1f}"
            for a, fall in zip(x, row, strict=True)
        ]
        for s, row in zip(y, heights.fall, strict=True)
    ]
    marks = np.array([0, 1, 4, _SURFACE_DROPS])
    bar = {
        "tickvals": (-np.sqrt(marks)).tolist(),
        "ticktext": [f"{-drop * mark:z.0f}" for mark in marks],
    }
    shading = grid | {
        "zmin": -(_SURFACE_DROPS**0.5),
        "zmax": 0,
        "contours": {"coloring": "heatmap"},
        "line": {"width": 0},
        "colorscale": style.SEQUENTIAL,
        "colorbar": style.colour_bar("ΔLL") | bar,
        "text": labels,
        "hoverinfo": "text",
    }
    edge = grid | {
        "name": "95 % edge",
        "contours": {"coloring": "none", "start": -1, "end": -1, "size": 1},
        "line": {"color": style.INK, "width": 1.5, "dash": "solid"},
        "hoverinfo": "skip",
    }
    place: Trace = {
        "x": [float(np.log10(best.a_sigma_kpa))],
        "y": [float(np.log10(best.stressing_rate_kpa_per_year))],
    }
    summit = dots("Best fit", style.INK, size=8, hoverinfo="skip", **place)
    click = {"page": "./", "query": query, "x": A_SIGMA, "y": STRESSING_RATE, "log": True}
    return style.figure(
        [shading, edge, summit],
        axis(axis_title(A_SIGMA), **_log_ticks(float(x[0]), float(x[-1]))),
        axis(axis_title(STRESSING_RATE), **_log_ticks(float(y[0]), float(y[-1]))),
        meta={"click": click},
    )


def profile(found: Uncertainty, name: str) -> Figure:
    points, drop = found.profiles[name], found.dispersion.interval_drop
    values = np.clip([point.value for point in points], SPECS[name].low, SPECS[name].high)
    heights = np.array([point.log_likelihood for point in points])
    hover = "%{x:.3~g}: ΔLL %{y:.2f}<extra></extra>"
    curve = line("", style.FORECAST, x=packed(values), y=packed(heights - heights.max()))
    curve |= {
        "mode": "lines+markers",
        "marker": {"size": 4},
        "hoverinfo": "all",
        "hovertemplate": hover,
    }
    decades = np.log10(values.max() / values.min()) if SPECS[name].log else 0
    ticks = {
        "dtick": np.ceil(decades / 4).item() if decades > 1.7 else "D2",
        "minorloglabels": "complete",
    }
    scale = (
        {"type": "log", **(ticks if decades > 0.7 else {"nticks": 4})} if SPECS[name].log else {}
    )
    x, y = (
        axis(axis_title(name), tickangle=0, exponentformat="none", **scale),
        axis("ΔLL", range=[-1.8 * drop, 0.15 * drop]),
    )
    return style.figure([curve], x, y, shapes=[style.rule(y=-drop, dash="dash")])


def daily_band(study: Study, found: Uncertainty, window: slice) -> Figure:
    start, (low, high) = study.periods.start, found.daily_band
    traces = [
        observed_bars(study, window) | {"opacity": 0.35},
        *style.band("95 % range", "var(--forecast-soft)", daily(start, low), daily(start, high)),
        line("Best fit", style.FORECAST, width=1.3, **daily(start, found.best.expected)),
    ]
    reach = padded(
        np.minimum(high[window], 3 * found.best.expected.max()), study.daily_counts[window], floor=0
    )
    return style.timeline(
        study, window, traces, axis("Earthquakes per day", range=reach), linked=False
    )


def cumulative_band(study: Study, found: Uncertainty) -> Figure:
    curve = (line("Best fit", style.FORECAST), found.best.expected)
    figure = cumulative_counts(study, [curve], study.periods.scored, linked=False)
    low, high = (
        daily(study.periods.fit[0], np.append(0, side), hour=0) for side in found.cumulative_band
    )
    figure["data"][:0] = style.band("95 % range", style.BAND, low, high)
    y = figure["layout"]["yaxis"]
    y["range"] = padded(y["range"], [min(found.cumulative_band[1][-1], 2 * y["range"][1])], floor=0)
    return figure


def variations(study: Study, cases: Mapping[str, Forecast], window: slice) -> Figure:
    curves = [
        (line(name, "var(--forecast-soft)", width=1.1, showlegend=False), result.expected)
        for name, result in cases.items()
        if name != "Reference"
    ]
    curves.append((line("Reference", style.FORECAST, width=2.2), cases["Reference"].expected))
    figure = cumulative_counts(study, curves, window, linked=False)
    figure["layout"]["hovermode"] = "closest"
    return figure


def depth_image(
    study: Study, found: DepthFit, values: Floats, title: str, *, signed: bool
) -> Figure:
    """An image of the fit period by depth and day, with the hypocentres on top."""
    assert study.events is not None
    days = study.periods.span(study.periods.fit)
    shown = values[:, days] - (values[:, days].mean() if signed else 0)
    reach = float(np.quantile(np.abs(shown), 0.998)) or 1.0
    image = style.day_image(
        study.periods.fit[0], found.depths_km, shown, title, reach, signed=signed
    )
    half = float(found.depths_km[1] - found.depths_km[0]) / 2
    top, bottom = float(found.depths_km[0]) - half, float(found.depths_km[-1]) + half
    events = np.arange(len(study.events))[study.events_in(days)]
    events = events[
        (found.event_depths_km[events] >= top) & (found.event_depths_km[events] <= bottom)
    ]
    step = len(events) // _MOST_HYPOCENTRES + 1
    places: Trace = {
        "x": spelled_times(study.events.times[events[::step]]),
        "y": packed(found.event_depths_km[events[::step]]),
    }
    rim = {"line": {"color": style.PAPER, "width": 0.7}}
    name = "Hypocentres" + (f" (one in {step})" if step > 1 else "")
    hypocentres = dots(name, style.INK, size=5, marker=rim, hoverinfo="x+y", **places)
    y = axis("Depth below ground (km)", range=[bottom, top])
    return style.timeline(study, days, [image, hypocentres], y, linked=False, hovermode="closest")
