"""The weather, and the stress that each driver puts on the faults."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from rainquake.model import DriverSeries, Parameters, Study
from rainquake.model.arrays import Floats
from rainquake.model.constants import HOURS_PER_DAY, PA_PER_KPA
from rainquake.model.stress.drivers import DRIVERS
from rainquake.model.stress.recharge import recharge_mm
from rainquake.model.stress.rock import depths_km
from rainquake.model.stress.terms import Term, daily_stress, stress_in_layer
from rainquake.model.study.stresses import driving_series

from . import style
from .series import colour_of, in_window
from .style import Figure, Trace, axis, curve, daily, line, packed, padded

_LEVEL = "Water level"
_HOURLY_DAYS = 130
"""In a longer window an hourly stress is drawn as its daily range."""


def water_series(study: Study, parameters: Parameters) -> dict[str, Floats]:
    """By name, from `periods.start`. The last is the one that drives the model."""
    if (record := study.weather) is None:
        return {}
    days = slice(study.spin_up_days, study.spin_up_days + study.periods.days)
    if parameters.uses_measured_level and record.water_level_m is not None:
        return {_LEVEL: record.water_level_m[days]}
    water = {} if record.rain_mm is None else {"Rain": record.rain_mm[days]}
    changed = parameters.snow != "none" or parameters.runoff != "none"
    if changed and not study.missing_series(parameters, "rain"):
        water["Water entering the ground"] = recharge_mm(record, parameters)[days]
    return water


def _water_trace(study: Study, name: str, values: Floats, colour: str, window: slice) -> Trace:
    if name == _LEVEL:
        return line(name, colour, **curve(study.periods.start, values, window))
    bars = daily(study.periods.day(window.start), values[window])
    return line(name, colour, width=0.8, shape="hvh", **style.filled(colour), **bars)


def leading_series(study: Study, parameters: Parameters) -> DriverSeries | None:
    """What to draw over the counts in place of the rain."""
    if "rain" in parameters.drivers:
        return None
    driving = (
        each for name in parameters.drivers for each in driving_series(study, parameters, name)
    )
    return next(driving, None if study.weather else next(iter(study.series), None))


def forcing_key(study: Study, parameters: Parameters) -> dict[str, str]:
    """The name and colour of what `under_the_forcing` draws, if it draws anything."""
    if series := leading_series(study, parameters):
        return {series.name: colour_of(series)}
    return dict.fromkeys(list(water_series(study, parameters))[-1:], style.RAIN)


def under_the_forcing(
    figure: Figure, study: Study, parameters: Parameters, window: slice
) -> Figure:
    """A figure against time, below its driving series, or the rain hung as on a hydrograph."""
    if series := leading_series(study, parameters):
        trace, y = in_window(study, series, window)
    elif water := water_series(study, parameters):
        name, values = water.popitem()
        low, high = padded(values[window], floor=None if name == _LEVEL else 0)
        trace = _water_trace(study, name, values, style.RAIN, window)
        y = (
            axis("Level (m)", range=[low, high])
            if name == _LEVEL
            else axis("mm/day", range=[high, low])
        )
    else:
        return figure
    figure["data"].append(trace | {"yaxis": "y2"})
    figure["layout"]["yaxis"]["domain"] = [0, 0.72]
    figure["layout"]["yaxis2"] = y | {
        "domain": [0.76, 1],
        "nticks": 3,
        "ticklabeloverflow": "allow",
    }
    return figure


def weather(study: Study, parameters: Parameters, window: slice) -> Figure:
    traces = []
    more: dict[str, Any] = {}
    if (temperature := study.needed_weather.temperature_c) is not None:
        heat = temperature[study.spin_up_days :]
        shape = curve(study.periods.start, heat, window)
        traces.append(line("Temperature", style.HEAT, width=1, opacity=0.6, yaxis="y2", **shape))
        more["yaxis2"] = style.right_axis("Temperature (°C)", range=padded(heat[window]))
    water = water_series(study, parameters)
    for position, (name, values) in enumerate(water.items(), 1):
        colour = style.RAIN if position == len(water) else style.RAIN_FAINT
        traces.append(_water_trace(study, name, values, colour, window))
    shown = [values[window] for values in water.values()]
    if _LEVEL in water:
        y = axis("Water level (m)", range=padded(*shown))
    else:
        y = axis("Rain (mm/day)", range=padded([0], *shown, floor=0), visible=bool(water))
    if more:  # the rain is drawn over the temperature
        y |= {"overlaying": "y2", "tickmode": "auto"}
    return style.timeline(study.observations, window, traces, y, **more)


def _hourly_traces(
    study: Study, name: str, colour: str, kpa: Floats, window: slice, opacity: float
) -> list[Trace]:
    if window.stop - window.start <= _HOURLY_DAYS:
        first_hour = f"{study.periods.day(window.start)} 00:30"
        trace = line(name, colour, width=1, opacity=opacity, y=packed(kpa[window].ravel()))
        return [trace | {"x0": first_hour, "dx": style.DAY_MS / HOURS_PER_DAY}]
    tint = style.translucent(colour, 0.35 if opacity == 1 else 0.12)
    low, high = (
        curve(study.periods.start, end, window) for end in (kpa.min(axis=1), kpa.max(axis=1))
    )
    edge = {"line": {"color": tint, "width": 1}}  # so that a slight daily range still shows
    return [trace | edge for trace in style.band(name, tint, low, high)]


def driver_stresses(
    study: Study,
    parameters: Parameters,
    stresses: Mapping[str, Sequence[Term]],
    layer: int,
    plane: int,
    window: slice,
) -> Figure:
    """Every driver in `stresses`, the first on top. Those outside the model class are faint."""
    traces: list[Trace] = []
    shown = []
    for driver, terms in reversed(list(stresses.items())):
        name, colour = DRIVERS[driver].label, DRIVERS[driver].colour
        opacity = 1.0
        if driver not in parameters.drivers:
            name, opacity = f"{name} (not in {parameters.model})", 0.4
        kpa = stress_in_layer(terms, plane, layer) / PA_PER_KPA
        shown.append(kpa[window.start : window.stop + 1])
        if kpa.ndim == 1:
            points = curve(study.periods.start, kpa, window, hour=0)
            traces.append(line(name, colour, opacity=opacity, **points))
        else:
            traces[:0] = _hourly_traces(study, name, colour, kpa, window, opacity)
    y = axis("Coulomb stress (kPa)", range=padded(*shown), exponentformat="none")
    return style.timeline(study.observations, window, traces, y, showlegend=True)


def stress_by_depth(
    study: Study, parameters: Parameters, terms: Sequence[Term], plane: int, window: slice
) -> Figure:
    slow = daily_stress(terms, plane)
    if slow is None or len(slow) < len(depths_km(parameters)):
        return style.blank(f"The stress of {parameters.model} is the same at every depth.")
    kpa = (slow - slow.mean(axis=1, keepdims=True)) / PA_PER_KPA
    reach = float(np.abs(kpa[:, window]).max()) or 1.0
    depths = depths_km(parameters)
    image = style.day_image(study.periods.start, depths, kpa, "Stress (kPa)", reach, signed=True)
    spread = 0.0 if len(depths) > 1 else 0.25
    y = axis("Below the ground (km)", range=[float(depths[-1]) + spread, float(depths[0]) - spread])
    return style.timeline(study.observations, window, [image], y, hovermode="closest")
