"""A small plot of what was read from a file, in which a wrong column or unit stands out."""

import numpy as np

from rainquake.data.records.events import Events
from rainquake.data.records.measurements import Measurements
from rainquake.data.records.series import SeriesColumn
from rainquake.model import Planes

from . import style
from .style import Figure, axis, dots, line, packed, spelled_times, xy

_MOST_DOTS = 800
_SERIES = {
    "rain_mm": ("Rain (mm a day)", style.RAIN),
    "water_level_m": ("Water level (m)", style.RAIN),
    "snow_water_mm": ("Snow water (mm)", style.RAIN),
    "temperature_c": ("Temperature (°C)", style.FORECAST),
}


def what_was_read(
    result: Events | Measurements | Planes | SeriesColumn, most: int = _MOST_DOTS
) -> Figure:
    x = axis(type="date", nticks=5)
    if isinstance(result, Measurements):
        daily = result.daily
        name = next(name for name in _SERIES if name in daily)
        title, colour = _SERIES[name]
        keys = style.curve(daily.index[0].date(), daily[name], slice(0, len(daily)))
        trace = line("", colour, width=1, hoverinfo="x+y", **keys)
    elif isinstance(result, SeriesColumn):
        title = result.unit or ""
        keys = style.samples(result.times, result.values, np.arange(len(result.values)))
        trace = line("", style.TEAL, width=1, hoverinfo="x+y", **keys)
    elif isinstance(result, Events):
        frame = result.frame.sort_values("time")
        sized = frame["magnitude"].notna().any()
        step = len(frame) // (most + 1) + 1
        title = "Magnitude" if sized else "Events so far"
        values = frame["magnitude"].to_numpy() if sized else np.arange(1, len(frame) + 1)
        times = spelled_times(frame["time"].to_numpy()[::step])
        trace = dots("", style.FORECAST, size=5, opacity=0.6, x=times, y=packed(values[::step]))
    else:
        title = "Dip (°)"
        x = axis("Strike (°)", range=[-5, 365], dtick=90)
        trace = dots("", style.FORECAST, size=5, **xy(result.strike, result.dip))
    margin = {"l": 48, "r": 10, "t": 6, "b": 40 if isinstance(result, Planes) else 34}
    return style.figure([trace], x, axis(title, nticks=4), margin=margin)
