"""Earthquakes by distance and time from a storm or a well, with the pressure front."""

import math

import numpy as np

from rainquake.model.arrays import Flags
from rainquake.model.constants import M_PER_KM
from rainquake.model.fronts.envelope import front_distance_m
from rainquake.model.fronts.front import PressureFront
from rainquake.model.fronts.wording import format_diffusivity

from . import style
from .style import Figure, Trace, axis, dots, line, xy

_MOST_POINTS = 2000
_CURVE = np.linspace(0, 1, 61) ** 2
_FAR_BEYOND = 1e4
"""Times the range's low end: where an open range is drawn to."""


def _events(front: PressureFront, chosen: Flags, unit_m: float) -> Trace:
    rows = np.flatnonzero(chosen)
    rows = rows[:: math.ceil(len(rows) / _MOST_POINTS)]
    return xy(front.days[rows], front.distances_m[rows] / unit_m) | {"hoverinfo": "x+y"}


def distance_against_time(front: PressureFront) -> Figure:
    """The axes follow the earthquakes alone, so they stay still as the given D changes."""
    unit_m = M_PER_KM if front.after_storm else 1.0
    last_day = float(front.days.max(initial=front.span_days))

    def curve(diffusivity: float, until: float = front.span_days) -> Trace:
        return xy(until * _CURVE, front_distance_m(diffusivity, until * _CURVE) / unit_m)

    traces = []
    if front.range_m2_per_s:
        low, high = front.range_m2_per_s
        ends = curve(low), curve(min(high, _FAR_BEYOND * low))
        traces += style.band("95 % range", style.BAND, *ends)
    size = 3.5 if len(front.days) > _MOST_POINTS / 4 else 6
    for name, colour, chosen in (
        ("Later, not fitted", style.OBSERVED_BARS, ~front.used),
        ("Simulated events" if front.simulated else "Earthquakes", style.INK, front.used),
    ):
        if chosen.any():
            events = _events(front, chosen, unit_m)
            traces.append(dots(name, colour, size=size, opacity=0.5, **events))
    if given := front.given_m2_per_s:
        name = f"Given, {format_diffusivity(given)} m²/s"
        traces.append(line(name, style.RAIN, width=2.2, dash="dash", **curve(given, last_day)))
    if estimate := front.diffusivity_m2_per_s:
        name = f"Estimate, {format_diffusivity(estimate)} m²/s"
        traces.append(line(name, style.FORECAST, width=2.4, **curve(estimate)))

    ends_m = np.quantile(front.distances_m, (0.001, 0.999)) if len(front.days) else (0, M_PER_KM)
    reach = [1.1 * min(ends_m[0], 0) / unit_m, 1.1 * max(ends_m[1], 1) / unit_m]
    if front.after_storm:
        y = axis("Depth below the ground (km)", range=reach[::-1], hoverformat=".2f")
    else:
        y = axis("Distance from the well (m)", range=reach, hoverformat=".0f")
    x = axis(f"Days since {front.onset_label}", range=[0, last_day], hoverformat=".3~g")
    return style.figure(traces, x, y)
