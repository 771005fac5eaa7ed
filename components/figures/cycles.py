"""Figures of earthquakes against the phase of a cycle."""

import math

import numpy as np

from rainquake.model import Spectrum
from rainquake.model.arrays import Floats
from rainquake.model.constants import HOURS_PER_DAY, SIGNIFICANCE_LEVEL
from rainquake.model.statistics.periodicity import YEAR_HOURS, Periodicity, unit_vectors
from rainquake.model.statistics.size_classes import PeriodicityBySize

from . import style
from .style import Figure, Trace, axis, dots, line, packed, xy

_MOST_POINTS = 500
_CLASS_WIDTH = 0.5
_SMALLEST_P = 1e-30
_MARKED_PERIODS = {"M2": 12.42, "day": 24.0, "fortnight": 354.4, "year": YEAR_HOURS}


def _walk(traces: list[Trace], events: int, path: Floats) -> Figure:
    """Phase zero points up and phases run clockwise, as on a clock."""
    radius = math.sqrt(-events * math.log(SIGNIFICANCE_LEVEL))
    up, right = radius * unit_vectors(np.linspace(0, 1, 73))
    circle = style.dashed_outline("5 % limit of chance", style.MUTED, right, up)
    reach = 1.12 * max(radius, float(np.abs(path).max()))
    x = axis("Σ sin phase (events)", range=[-reach, reach], zeroline=True, zerolinecolor=style.GRID)
    y = axis("Σ cos phase (events)", range=[-reach, reach], scaleanchor="x")
    return style.figure([circle, *traces], x, y)


def hodograph(phases: Floats, hours: Floats) -> Figure:
    path = np.cumsum(unit_vectors(phases), axis=1)
    shown = np.unique(np.linspace(0, len(phases) - 1, _MOST_POINTS).astype(int))
    places = xy(path[1, shown], path[0, shown])
    years = {
        "color": packed(1970 + hours[shown] / YEAR_HOURS),
        "colorscale": [[0, style.TEAL], [1, style.FORECAST]],
        "colorbar": style.colour_bar("Year") | {"tickformat": ".5~g"},
        "showscale": True,
    }
    trail = line("", style.EDGE, width=1, **places)
    events = dots("", style.INK, size=4, marker=years, hoverinfo="skip", **places)
    return _walk([trail, events], len(phases), path)


def hodograph_by_magnitude(phases: Floats, magnitudes: Floats) -> Figure:
    """One arrow for each class, from the smallest to the largest."""
    classes, index = np.unique(
        np.floor(np.nan_to_num(magnitudes) / _CLASS_WIDTH + 1e-6), return_inverse=True
    )
    path = np.array(
        [np.append(0, np.cumsum(np.bincount(index, part))) for part in unit_vectors(phases)]
    )
    counts = np.bincount(index)
    names = [f"M {_CLASS_WIDTH * low:g}+" for low in classes]
    # Only arrows long enough to tell apart are labelled; hovering names them all.
    long = np.hypot(*np.diff(path)) > 0.25 * max(np.abs(path).max(), math.sqrt(3 * len(phases)))
    hover = [f"{name}: {count:,} events" for name, count in zip(names, counts, strict=True)]
    arrows = line("", style.FORECAST, width=2, **xy(path[1], path[0])) | {
        "mode": "lines+markers+text",
        "marker": {"symbol": "arrow", "angleref": "previous", "size": 10},
        "text": ["", *(name if shown else "" for name, shown in zip(names, long, strict=True))],
        "textposition": "top right",
        "textfont": {"color": style.INK, "size": 11},
        "hovertext": ["Start", *hover],
        "hoverinfo": "text",
    }
    return _walk([arrows], len(phases), path)


def phase_histogram(found: Periodicity, title: str, full_turn: float) -> Figure:
    edges = np.linspace(0, full_turn, len(found.counts) + 1)
    bars = style.bars("Counted", style.OBSERVED, **xy((edges[1:] + edges[:-1]) / 2, found.counts))
    expected = np.append(found.expected, found.expected[-1])
    chance = line("At random times", style.FORECAST, shape="hv", **xy(edges, expected))
    x = axis(title, range=[0, full_turn], dtick=full_turn / 4, hoverformat=".3~g")
    return style.figure([bars, chance], x, axis("Earthquakes", hoverformat=",.0f"), bargap=0.08)


def amplitude_by_size(found: PeriodicityBySize) -> Figure:
    names = [group.label for group in found.classes]
    traces = []
    for name, colour, has_cycle in (
        ("Could be none", style.OBSERVED, False),
        ("A clear cycle", style.FORECAST, True),
    ):
        if groups := [group for group in found.classes if group.has_cycle == has_cycle]:
            ranges = [(g.amplitude_low, g.amplitude, g.amplitude_high) for g in groups]
            low, value, high = 100 * np.array(ranges).T
            bars = style.error_bars(packed(high - value), colour)
            bars |= {"arrayminus": packed(value - low), "thickness": 2, "width": 5}
            labels = [group.label for group in groups]
            traces.append(dots(name, colour, size=10, x=labels, y=packed(value), error_y=bars))
    size = "Intensity or magnitude" if found.may_be_intensities else "Magnitude"
    x = axis(size, type="category", categoryarray=names, range=[-0.5, len(names) - 0.5])
    top = 106 * max(group.amplitude_high for group in found.classes)
    y = axis("Amplitude (%)", range=[0, top], hoverformat=".0f")
    return style.figure(traces, x, y)


def _p_axis(least: float) -> Trace:
    exponent = math.log10(max(least, _SMALLEST_P))
    reach = [0.1, min(exponent, -2) - 0.4]
    dtick = max(-exponent // 5, 0) + 1
    return axis("Schuster's p", type="log", range=reach, hoverformat=".2~g", dtick=dtick)


def p_by_filter(lengths: Floats, p_values: Floats, chosen: float) -> Figure:
    trace = line(
        "", style.FORECAST, hoverinfo="x+y", **xy(lengths, np.maximum(p_values, _SMALLEST_P))
    )
    shapes = [style.rule(y=SIGNIFICANCE_LEVEL, dash="dash"), style.rule(x=chosen, colour=style.INK)]
    x = axis("Filter length (hours)", hoverformat=".3~g")
    return style.figure([trace], x, _p_axis(float(np.nanmin(p_values, initial=1))), shapes=shapes)


def spectrum(found: Spectrum) -> Figure:
    p_values = np.maximum(np.exp(-found.power), _SMALLEST_P)
    limit = math.exp(-found.threshold)
    days = found.period_hours / HOURS_PER_DAY
    ends = [float(days.min()), float(days.max())]
    threshold: Trace = {"x": ends, "y": [limit, limit], "hoverinfo": "skip"}
    traces = [
        line("Least p nearby", style.OBSERVED, width=1, **xy(days, p_values)),
        line("5 % limit for all periods together", style.FORECAST, dash="dash", **threshold),
    ]
    label = {"font": style.LABEL_FONT, "textposition": "end", "textangle": 0, "yanchor": "top"}
    shapes = [
        style.rule(x=hours / HOURS_PER_DAY)
        | {"label": label | {"text": name, "xanchor": "right" if name == "M2" else "left"}}
        for name, hours in _MARKED_PERIODS.items()
        if ends[0] < hours / HOURS_PER_DAY < ends[1]
    ]
    x = style.log_axis("Period (days)", hoverformat=".4~g")
    return style.figure(traces, x, _p_axis(min(float(p_values.min()), limit) / 10), shapes=shapes)
