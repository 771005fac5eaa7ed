"""A scan's map of evidence, its test of the whole region, and the map for drawing a region."""

import textwrap
from collections.abc import Sequence
from html import escape
from typing import Any

import numpy as np

from rainquake.data.outlines import outlines_near
from rainquake.data.towns import load_towns
from rainquake.model import Cell, Scan
from rainquake.model.constants import KM_PER_DEGREE, SIGNIFICANCE_LEVEL
from rainquake.model.scans.cells import Box
from rainquake.model.scans.multiple_testing import LEVELS, RegionalTest
from rainquake.model.scans.wording import describe_cell

from . import style
from .maps import latitude_axis, near_longitude, scale_bar, squeeze
from .style import Figure, Trace, axis, dots, line, xy

_KINDS = {
    "cannot tell": ("Cannot tell", style.VEIL, style.OBSERVED_BARS),
    "no": ("No", style.RAIN, style.RAIN),
    "possibly": ("Possibly", style.AMBER, style.AMBER),
    "yes": ("Yes", style.FORECAST, style.FORECAST),
}
"""The label and the colours of the inside and the edge, in the order of drawing."""
_MOST_SPARSE = 5000
_MOST_TOWNS = 7
_TOWN_SPACING = 0.2
"""As a share of the map's width or height."""
_HOVER_WIDTH = 48
_REACH_PIXELS = 40
"""From a cell's centre, so that the corners of a large one answer the pointer too."""
WORLD = Box(-60, 75, -180, 180)


def _outlines(boxes: Sequence[Box]) -> Trace:
    corners = np.array([corner for box in boxes for corner in (*box.ring, (np.nan, np.nan))])
    return xy(*corners.T) | {"hoverinfo": "skip"}


def _on_land(traces: list[Trace], box: Box, **layout: Any) -> Figure:
    latitude, longitude = (box.south + box.north) / 2, (box.west + box.east) / 2
    width = box.east - box.west
    reach = 3 * max(width, box.north - box.south)
    land = outlines_near(latitude, longitude, (min(reach / squeeze(latitude), 180), reach))
    borders = line("", style.MUTED, width=0.7, **xy(land[:, 0], land[:, 1]))
    bar = scale_bar(box.west + 0.03 * width, width * KM_PER_DEGREE * squeeze(latitude), latitude)
    x = axis("Longitude (°E)", range=[box.west, box.east], fixedrange=False, nticks=7)
    y = latitude_axis([box.south, box.north], latitude, fixed=False)
    return style.figure([borders, *traces], x, y, shapes=[] if box == WORLD else [bar], **layout)


def _towns(box: Box) -> Trace:
    """The largest in the box that lie well apart, and clear of its edges."""
    towns = load_towns()
    longitudes = near_longitude(towns.longitudes, (box.west + box.east) / 2)
    places = np.column_stack((longitudes, towns.latitudes))
    shares = (places - [box.west, box.south]) / [box.east - box.west, box.north - box.south]
    inside = np.flatnonzero((np.abs(shares - 0.5) < 0.45).all(axis=1))
    named: list[int] = []
    while len(inside) and len(named) < _MOST_TOWNS:
        named.append(int(inside[towns.populations[inside].argmax()]))
        inside = inside[np.abs(shares[inside] - shares[named[-1]]).max(axis=1) > _TOWN_SPACING]
    names = [escape(towns.name(town), quote=False) for town in named]
    trace = dots("", style.INK, size=4, hoverinfo="skip", text=names, **xy(*places[named].T))
    font = {"size": 11, "color": style.INK, "shadow": "auto"}
    return trace | {"mode": "markers+text", "textposition": "top center", "textfont": font}


def evidence_map(found: Scan) -> Figure:
    """A click on a cell gives its rank."""
    tested = found.tested
    boxes = [cell.box for cell in (found.tested or found.cells)]
    across = style.padded([(box.west, box.east) for box in boxes])
    up = style.padded([(box.south, box.north) for box in boxes])

    def at(places: Sequence[Any]) -> Trace:
        longitudes = near_longitude(np.array([p.longitude for p in places]), sum(across) / 2)
        return xy(longitudes, [p.latitude for p in places])

    def with_hover(cells: Sequence[Cell]) -> Trace:
        wrapped = (textwrap.wrap(describe_cell(cell), _HOVER_WIDTH) for cell in cells)
        texts = ["<br>".join(escape(line, quote=False) for line in lines) for lines in wrapped]
        return {"text": texts, "hoverinfo": "text", **at(cells)}

    traces: list[Trace] = []
    if sparse := found.cells[len(tested) :][:_MOST_SPARSE]:
        points = with_hover(sparse)
        traces.append(dots("Too few to test", style.MUTED, size=3, opacity=0.5, **points))
    for kind, (label, inside, edge) in _KINDS.items():
        if own := [cell.box for cell in tested if cell.plain_answer == kind]:
            squares = _outlines(own)
            width = 0.6 if kind == "cannot tell" else 1.5
            traces.append(
                line(label, edge, width=width, fill="toself", fillcolor=inside, **squares)
            )
    used = [found.region.stations[n] for n in sorted({cell.station_number for cell in tested})]
    box = Box(*up, *across)
    traces.append(_towns(box))
    if used:
        gauges = dots("Weather", style.INK, size=6, marker={"symbol": "diamond-open"}, **at(used))
        gauges.update(text=[escape(s.name, quote=False) for s in used], hoverinfo="text")
        ranks = list(range(1, len(tested) + 1))
        targets = dots("", style.INK, size=12, opacity=0, customdata=ranks, **with_hover(tested))
        traces = [gauges, *traces, targets]
    pointer = {"dragmode": "zoom", "hovermode": "closest", "hoverdistance": _REACH_PIXELS}
    return _on_land(traces, box, meta={"map": True}, **pointer)


def height_over_width(figure: Figure) -> float:
    """Of the ground that a map must show."""
    x, y = figure["layout"]["xaxis"], figure["layout"]["yaxis"]
    return float(np.ptp(y["range"]) * y["scaleratio"] / np.ptp(x["range"]))


def small_p_values(test: RegionalTest | None) -> Figure:
    if test is None:
        return style.blank("No cell could be tested.")
    low, mean, high = (xy(LEVELS, row) for row in np.sqrt(test.chance))
    region = line("This region", style.FORECAST, width=2.6, **xy(LEVELS, np.sqrt(test.counts)))
    region["customdata"] = test.counts.tolist()
    region["hovertemplate"] = "%{customdata} with p ≤ %{x:.2~g}<extra></extra>"
    traces = style.band("90 % of reorderings", style.OBSERVED_BAND, low, high)
    traces += [line("By chance", style.OBSERVED, dash="dash", hoverinfo="skip", **mean), region]
    top = float(max(test.counts.max(), test.chance.max()))
    counts = [0, *(n for k in range(7) for n in (10**k, 3 * 10**k) if top / 100 <= n <= top)]
    ticks = {"tickvals": np.sqrt(counts).tolist(), "ticktext": [f"{n:,}" for n in counts]}
    x = axis(
        "p-value",
        type="log",
        tickvals=[0.001, 0.01, SIGNIFICANCE_LEVEL, 0.5],
        exponentformat="none",
    )
    return style.figure(traces, x, axis("Cells with at most that p", rangemode="tozero", **ticks))


def region_picker(box: Box | None) -> Figure:
    """It closes in on the box, so that a second one can be drawn more finely."""
    # Plotly selects only among markers.
    traces = [dots("", style.INK, opacity=0, x=[0], y=[0], hoverinfo="skip")]
    shown = WORLD
    if box:
        outline = _outlines([box])
        traces.append(line("", style.FORECAST, fill="toself", fillcolor=style.BAND, **outline))
        high, wide = max(box.north - box.south, 2) * 0.7, max(box.east - box.west, 2) * 0.7
        south, north = max(box.south - high, -85), min(box.north + high, 85)
        shown = Box(south, north, box.west - wide, box.east + wide)
    figure = _on_land(traces, shown, dragmode="select")
    if box is None:  # or the axes would run on past the poles
        for name in ("xaxis", "yaxis"):
            figure["layout"][name]["constrain"] = "domain"
    return figure
