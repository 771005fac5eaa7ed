"""Figures of a fit's uncertainty, and of the fit in depth."""

from collections.abc import Mapping

import numpy as np

from rainquake.model import DepthFit, Forecast, Uncertainty
from rainquake.model.arrays import Floats
from rainquake.model.inference.likelihood_surface import LikelihoodSurface
from rainquake.model.study.observations import Observations
from rainquake.model.study.parameters import SPECS, Parameters, to_scale
from rainquake.model.study.wording import axis_title, describe_parameters

from . import style
from .counts import bar_means, cumulative_counts, days_per_bar, observed_bars
from .style import Figure, Trace, axis, daily, dots, line, packed, padded, spelled_times, xy

_MARKED_FALLS = (0, 3, 10, 30, 100, 300, 1000)
"""In ln L."""
_SHADED_DROPS = 100
"""Where the colours end, in multiples of the fall to the 95 % edge."""
_USUAL_DROP = 3.0
_MOST_HYPOCENTRES = 3000


def _parameter_axis(name: str, positions: Floats, shown: list[float]) -> Trace:
    """Linear in the parameter's own scale. A logarithmic one closes in on what is to be shown."""
    ends = [float(positions[0]), float(positions[-1])]
    if not SPECS[name].log:
        return axis(axis_title(name), range=ends)
    ends = [max(ends[0], min(shown) - 1), min(ends[1], max(shown) + 1)]
    steps = (1, 3) if ends[1] - ends[0] < 3 else (1,)
    values = [n * 10.0**power for power in range(-7, 6) for n in steps]
    ticks = {"tickvals": np.log10(values).tolist(), "ticktext": [f"{value:g}" for value in values]}
    return axis(axis_title(name), range=ends, **ticks)


def surface(found: LikelihoodSurface, present: Parameters | None = None) -> Figure:
    """A click anywhere on it gives a position on each parameter's own scale."""
    drop = found.drop or _USUAL_DROP
    marks = np.array(_MARKED_FALLS)
    grid = {"type": "contour", "hoverinfo": "skip", **xy(found.x, found.y)}
    bar = {"tickvals": (-np.log1p(marks / drop)).tolist(), "ticktext": [f"{-n:,}" for n in marks]}
    shading = grid | {
        "z": packed(-np.log1p(found.log_likelihood_drop / drop)),
        "zmin": -float(np.log1p(_SHADED_DROPS)),
        "zmax": 0,
        "contours": {"coloring": "heatmap"},
        "line": {"width": 0},
        "colorscale": style.BLUES,
        "colorbar": style.colour_bar("Log-likelihood, from the best") | bar,
    }

    def mark(name: str, colour: str, symbol: str, size: int, parameters: Parameters) -> Trace:
        x, y = ([to_scale(each, getattr(parameters, each))] for each in found.names)
        marker = {"symbol": symbol, "line": {"color": style.PAPER, "width": 1}}
        hover = f"{describe_parameters(parameters)}<extra></extra>"
        return dots(name, colour, size=size, marker=marker, x=x, y=y, hovertemplate=hover)

    traces: list[Trace] = [shading]
    if found.best:
        # The root of the fall is nearly linear, so its contour stays smooth on a coarse grid.
        edge = grid | {
            "name": "Joint 95 % region of the pair",
            "z": packed(np.sqrt(found.log_likelihood_drop / drop)),
            "contours": {"coloring": "none", "start": 1, "end": 1, "size": 1},
            "line": {"color": style.INK, "width": 1.5},
        }
        traces += [edge, mark("Best", style.INK, "x", 10, found.best)]
    if present:
        traces.append(mark("Sliders", style.FORECAST, "circle", 11, present))
    rows, columns = np.nonzero(found.log_likelihood_drop <= (drop if found.best else np.inf))
    places = traces[2 if found.best else 1 :]
    x_name, y_name = found.names
    x = _parameter_axis(x_name, found.x, [*found.x[columns].tolist(), *(p["x"][0] for p in places)])
    y = _parameter_axis(y_name, found.y, [*found.y[rows].tolist(), *(p["y"][0] for p in places)])
    return style.figure(traces, x, y, clickanywhere=True, hovermode="closest", hoverdistance=5)


def profile(found: Uncertainty, name: str) -> Figure:
    points = found.profiles[name]
    drop = found.dispersion.interval_drop
    values = np.clip([point.value for point in points], SPECS[name].low, SPECS[name].high)
    log_likelihoods = np.array([point.log_likelihood for point in points])
    hover = "%{x:.3~g}: ΔLL %{y:.2f}<extra></extra>"
    curve = line("", style.FORECAST, **xy(values, log_likelihoods - log_likelihoods.max()))
    curve.update(mode="lines+markers", marker={"size": 4}, hoverinfo="all", hovertemplate=hover)
    decades = np.log10(values.max() / values.min()) if SPECS[name].log else 0
    dtick = np.ceil(decades / 3).item() if decades > 1.4 else "D2"
    log_scale = {"type": "log", "dtick": dtick, "minorloglabels": "complete"}
    scale = log_scale if decades > 0.7 else {"nticks": 4}
    x = axis(axis_title(name), tickangle=0, exponentformat="none", **scale)
    y = axis("ΔLL", range=[-1.8 * drop, 0.15 * drop])
    return style.figure([curve], x, y, shapes=[style.rule(y=-drop, dash="dash")])


def daily_band(observations: Observations, found: Uncertainty, window: slice) -> Figure:
    assert observations.daily_counts is not None
    start = observations.periods.start
    low, high = found.daily_band
    bar_days = days_per_bar(observations, window, found.best.parameters.model)
    counted = bar_means(observations, found.best.expected, window, bar_days)[2]
    traces = [
        observed_bars(observations, window, counted, bar_days) | {"opacity": 0.35},
        *style.band("95 % range", style.FORECAST_SOFT, daily(start, low), daily(start, high)),
        line("Best fit", style.FORECAST, width=1.3, **daily(start, found.best.expected)),
    ]
    tops = np.minimum(high[window], 3 * found.best.expected.max())
    y = axis("Earthquakes per day", range=padded(tops, counted[window], floor=0))
    return style.timeline(observations, window, traces, y, linked=False)


def cumulative_band(observations: Observations, found: Uncertainty) -> Figure:
    curve = (line("Best fit", style.FORECAST), found.best.expected)
    figure = cumulative_counts(observations, [curve], observations.periods.scored, linked=False)
    first = observations.periods.fit[0]
    low, high = (daily(first, np.append(0, side), hour=0) for side in found.cumulative_band)
    figure["data"][:0] = style.band("95 % range", style.BAND, low, high)
    y = figure["layout"]["yaxis"]
    y["range"] = padded(y["range"], [min(found.cumulative_band[1][-1], 2 * y["range"][1])], floor=0)
    return figure


def variations(observations: Observations, cases: Mapping[str, Forecast], window: slice) -> Figure:
    curves = [
        (line(name, style.FORECAST_SOFT, width=1.1, showlegend=False), result.expected)
        for name, result in cases.items()
        if name != "Reference"
    ]
    curves.append((line("Reference", style.FORECAST, width=2.2), cases["Reference"].expected))
    figure = cumulative_counts(observations, curves, window, linked=False)
    figure["layout"]["hovermode"] = "closest"
    return figure


def depth_image(found: DepthFit, values: Floats, title: str, *, signed: bool) -> Figure:
    """An image of the fit period by depth and day, with the hypocentres on top."""
    observations, catalog = found.observations, found.catalog
    assert observations is not None
    assert catalog is not None
    periods = observations.periods
    days = periods.span(periods.fit)
    shown = values[:, days] - (values[:, days].mean() if signed else 0)
    reach = float(np.quantile(np.abs(shown), 0.998)) or 1.0
    image = style.day_image(periods.fit[0], found.depths_km, shown, title, reach, signed=signed)
    half = float(found.depths_km[1] - found.depths_km[0]) / 2
    top, bottom = float(found.depths_km[0]) - half, float(found.depths_km[-1]) + half
    event_days = catalog.days_since(periods.start)
    depths = found.event_depths_km
    events = np.flatnonzero((event_days >= days.start) & (event_days < days.stop))
    events = events[(depths[events] >= top) & (depths[events] <= bottom)]
    step = len(events) // _MOST_HYPOCENTRES + 1
    events = events[::step]
    places: Trace = {"x": spelled_times(catalog.times[events]), "y": packed(depths[events])}
    rim = {"line": {"color": style.PAPER, "width": 0.7}}
    name = "Hypocentres" + (f" (one in {step})" if step > 1 else "")
    hypocentres = dots(name, style.INK, size=5, marker=rim, hoverinfo="x+y", **places)
    y = axis("Depth below the ground (km)", range=[bottom, top])
    return style.timeline(
        observations, days, [image, hypocentres], y, linked=False, hovermode="closest"
    )
