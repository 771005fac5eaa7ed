"""The Data page's figures. Dragging a box on one changes the settings that its `meta` names."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from rainquake.model.arrays import Flags
from rainquake.model.constants import EARTH_RADIUS_M, M_PER_KM
from rainquake.model.records import Catalog, Weather

from . import style
from .style import Figure, Trace, axis, dots, line, packed, packed_times

_MOST_DOTS = 2500


def _events(frame: pd.DataFrame, keep: Flags, x: str, y: str) -> list[Trace]:
    traces = []
    for name, rows, colour, opacity in (
        ("Left out", frame[~keep], style.OBSERVED, 0.25),
        ("Selected", frame[keep], style.FORECAST, 0.55),
    ):
        step = -(-len(rows) // _MOST_DOTS)
        if step:
            shown = rows[::step]
            size = packed(
                np.clip(
                    3.5 + 1.6 * (shown["magnitude"] - frame["magnitude"].median()).fillna(0),
                    2.5,
                    14,
                )
            )
            label = f"{name} ({len(rows):,}{f', one in {step} drawn' if step > 1 else ''})"
            places: Trace = {"x": packed(shown[x]), "y": packed(shown[y]), "hoverinfo": "x+y"}
            traces.append(
                dots(
                    label,
                    colour,
                    size=size,
                    opacity=opacity,
                    marker={"line": {"width": 0}},
                    **places,
                )
            )
    return traces


def epicentres(
    frame: pd.DataFrame, keep: Flags, site: Mapping[str, Any], radius_km: float | None
) -> Figure:
    """Plain axes at true scale, since map tiles would need the internet."""
    traces, latitude = (
        _events(frame, keep, "longitude", "latitude"),
        float(frame["latitude"].median()),
    )
    if {"latitude", "longitude"} <= site.keys():
        latitude, longitude = site["latitude"], site["longitude"]
        cross = {"symbol": "x", "line": {"color": style.PAPER, "width": 1}}
        traces.append(dots("Site", style.INK, size=12, marker=cross, x=[longitude], y=[latitude]))
        if radius_km:
            turn, degrees = (
                np.linspace(0, 2 * np.pi, 91),
                np.degrees(radius_km * M_PER_KM / EARTH_RADIUS_M),
            )
            east = longitude + degrees * np.cos(turn) / max(np.cos(np.radians(latitude)), 0.05)
            traces.append(
                line(
                    "",
                    style.INK,
                    width=1,
                    dash="dash",
                    x=packed(east),
                    y=packed(latitude + degrees * np.sin(turn)),
                )
            )
    stretch = 1 / max(float(np.cos(np.radians(latitude))), 0.05)
    x = axis("Longitude (°E)", fixedrange=False)
    y = axis("Latitude (°N)", fixedrange=False, scaleanchor="x", scaleratio=stretch)
    box = {"x": "catalog.longitude_range", "y": "catalog.latitude_range"}
    return style.figure(traces, x, y, dragmode="select", meta={"box": box})


def depth_section(frame: pd.DataFrame, keep: Flags) -> Figure:
    located = bool(frame["longitude"].notna().any())
    traces = _events(frame, keep, "longitude" if located else "magnitude", "depth_km")
    x = axis("Longitude (°E)" if located else "Magnitude", fixedrange=False)
    y = axis("Depth below sea level (km)", autorange="reversed", fixedrange=False)
    box = {"y": ["catalog.min_depth_km", "catalog.max_depth_km"]}
    return style.figure(traces, x, y, dragmode="select", selectdirection="v", meta={"box": box})


def record_timeline(
    weather: Weather, catalog: Catalog | None, periods: Mapping[str, Any]
) -> Figure:
    """Monthly rain and earthquakes over the whole record, with the periods marked."""
    traces, days = list[Trace](), np.datetime64(weather.start) + np.arange(weather.days)
    months, index = np.unique(days.astype("datetime64[M]"), return_inverse=True)
    if weather.rain_mm is not None:
        rain: Trace = {
            "x": packed_times(months),
            "y": packed(np.bincount(index, weather.rain_mm)),
            "yaxis": "y2",
        }
        traces.append(line("Rain", style.RAIN, width=1, shape="hv", **rain))
    times = (
        np.empty(0, "datetime64[M]") if catalog is None else catalog.times.astype("datetime64[M]")
    )
    busy, counts = np.unique(times, return_counts=True)
    middles = packed_times(busy.astype("datetime64[D]") + 15)
    bars = {"type": "bar", "name": "Selected earthquakes", "x": middles, "y": packed(counts)}
    traces.append(
        bars
        | {"marker": {"color": style.OBSERVED, "line": {"width": 0}}, "width": 28 * style.DAY_MS}
    )
    shapes = [
        style.period_shape(name.capitalize(), *periods[name])
        for name in ("fit", "test")
        if name in periods
    ]
    shapes += [style.rule(x=str(periods["start"]))] if "start" in periods else []
    return style.figure(
        traces,
        axis(type="date", fixedrange=False, hoverformat="%b %Y"),
        axis("Earthquakes a month", rangemode="tozero", fixedrange=False),
        yaxis2=axis(
            "Rain (mm a month)",
            side="right",
            overlaying="y",
            tickmode="auto",
            showgrid=False,
            rangemode="tozero",
        ),
        margin={"l": 58, "r": 58, "t": 16, "b": 34},
        shapes=shapes,
        dragmode="select",
        selectdirection="h",
        meta={"box": {"x": "periods.fit"}},
    )
