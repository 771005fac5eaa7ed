"""The weather, and the stress that it and the tides put on the faults."""

from typing import Any

import numpy as np

from rainquake.model.constants import HOURS_PER_DAY, PA_PER_KPA
from rainquake.model.parameters import Parameters
from rainquake.model.stress.histories import Stresses, depths_km
from rainquake.model.stress.recharge import recharge_mm
from rainquake.model.study import Study

from . import style
from .style import Figure, Trace, axis, curve, daily, line, packed, padded

_HOURLY_TIDE_DAYS = 100
"""In a longer window the tide is drawn as its daily range."""


def weather(study: Study, parameters: Parameters, window: slice) -> Figure:
    start, days = (
        study.periods.start,
        slice(study.spin_up_days, study.spin_up_days + study.periods.days),
    )
    series = {name: values[days] for name, values in study.weather.series.items()}
    traces, more = [], dict[str, Any]()
    if "temperature_c" in series:
        heat = series["temperature_c"]
        traces.append(
            line(
                "Temperature",
                style.HEAT,
                width=1,
                opacity=0.6,
                yaxis="y2",
                **curve(start, heat, window),
            )
        )
        more["yaxis2"] = axis(
            "Temperature (°C)", side="right", showgrid=False, range=padded(heat[window])
        )
    if parameters.uses_measured_level and "water_level_m" in series:
        level = series["water_level_m"]
        traces.append(line("Water level", style.RAIN, **curve(start, level, window)))
        y = axis("Water level (m)", range=padded(level[window]))
    else:
        water = {"Rain": series["rain_mm"]} if "rain_mm" in series else {}
        changed = parameters.snow != "none" or parameters.runoff != "none"
        if changed and not study.lacks(parameters, "rain"):
            water["Water entering the ground"] = recharge_mm(study.weather, parameters)[days]
        for position, (name, values) in enumerate(water.items(), 1):
            colour = style.RAIN if position == len(water) else "var(--rain-faint)"
            bars = {"shape": "hvh", "fill": "tozeroy", "fillcolor": colour}
            traces.append(line(name, colour, width=0.8, **bars, **daily(start, values)))
        shown = [values[window] for values in water.values()]
        y = axis("Rain (mm/day)", range=padded([0], *shown, floor=0), visible=bool(water))
    # The rain is drawn over the temperature.
    return style.timeline(
        study,
        window,
        traces,
        y | ({"overlaying": "y2", "tickmode": "auto"} if more else {}),
        **more,
    )


def driver_stresses(
    study: Study, parameters: Parameters, stresses: Stresses, layer: int, plane: int, window: slice
) -> Figure:
    """Every driver in `stresses`; those outside the model class are faint."""
    start, traces, shown = study.periods.start, list[Trace](), []

    def look(driver: str) -> tuple[str, float]:
        used = driver in parameters.drivers
        return driver.capitalize() + (
            "" if used else f" (not in {parameters.model})"
        ), 1 if used else 0.4

    if stresses.tide:
        tide, (name, opacity) = stresses.tide.on_plane(plane) / PA_PER_KPA, look("tide")
        shown.append(tide[window])
        if window.stop - window.start <= _HOURLY_TIDE_DAYS:
            hours: Trace = {
                "x0": f"{study.periods.day(window.start)} 00:30",
                "dx": style.DAY_MS / HOURS_PER_DAY,
            }
            traces.append(
                line(
                    name,
                    style.TIDE,
                    width=1,
                    opacity=opacity,
                    y=packed(tide[window].ravel()),
                    **hours,
                )
            )
        else:
            colour = "var(--tide-band)" if opacity == 1 else "var(--tide-faint)"
            traces += style.band(
                name,
                colour,
                curve(start, tide.min(axis=1), window),
                curve(start, tide.max(axis=1), window),
            )
    slow = {
        "heat": None if stresses.heat is None else stresses.heat.on_plane(plane)[layer],
        "rain": None if stresses.rain is None else stresses.rain[layer],
    }
    for driver, history in slow.items():
        if history is not None:
            kpa, (name, opacity) = history / PA_PER_KPA, look(driver)
            shown.append(kpa[window.start : window.stop + 1])
            traces.append(
                line(
                    name,
                    style.DRIVER_COLOURS[driver],
                    opacity=opacity,
                    **curve(start, kpa, window, hour=0),
                )
            )
    return style.timeline(study, window, traces, axis("Coulomb stress (kPa)", range=padded(*shown)))


def stress_by_depth(
    study: Study, parameters: Parameters, stresses: Stresses, plane: int, window: slice
) -> Figure:
    slow = stresses.slow_on_plane(plane)
    if slow is None:
        return {"message": "Tides are the same at every depth. Choose a class with rain or heat."}
    kpa = (slow - slow.mean(axis=1, keepdims=True)) / PA_PER_KPA
    reach = float(np.abs(kpa[:, window]).max()) or 1.0
    depths = depths_km(parameters)
    image = style.day_image(study.periods.start, depths, kpa, "Stress (kPa)", reach, signed=True)
    spread = 0.0 if len(depths) > 1 else 0.25
    y = axis("Depth (km)", range=[float(depths[-1]) + spread, float(depths[0]) - spread])
    return style.timeline(study, window, [image], y, hovermode="closest")
