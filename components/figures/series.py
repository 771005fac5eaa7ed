"""Series of one's own, and those that a driver makes from the weather."""

from collections.abc import Sequence
from html import escape

import numpy as np

from rainquake.model import DriverSeries, Parameters, Study
from rainquake.model.arrays import Integers
from rainquake.model.stress.drivers import DRIVERS
from rainquake.model.study.model_classes import drivers_taking
from rainquake.model.study.stresses import available_drivers, driving_series

from . import style
from .style import Figure, Trace, axis, line, padded


def colour_of(series: DriverSeries) -> str:
    """That of the driver that takes it. An index has none."""
    return next((DRIVERS[name].colour for name in drivers_taking(series.acts_as)), style.TEAL)


def all_series(study: Study, parameters: Parameters) -> list[DriverSeries]:
    drivers = available_drivers(study, parameters)
    driving = (each for name in drivers for each in driving_series(study, parameters, name))
    return list(dict.fromkeys([*study.series, *driving]))


def _trace(series: DriverSeries, positions: Integers) -> Trace:
    points = style.samples(series.times, series.values, positions)
    shape = "hv" if series.interpolation == "hold" else "linear"
    return line(
        escape(series.name, quote=False), colour_of(series), width=1.4, shape=shape, **points
    )


def in_window(study: Study, series: DriverSeries, window: slice) -> tuple[Trace, Trace]:
    """Its line over these days, and an axis for it."""
    ends = np.datetime64(study.periods.start, "us") + np.array([window.start, window.stop], "m8[D]")
    first, stop = np.searchsorted(series.times, ends)
    positions = np.arange(max(first - 1, 0), min(stop + 1, len(series.times)))
    scale = {"range": padded(series.values[positions]), "hoverformat": ".4~g", "nticks": 4}
    return _trace(series, positions), axis(escape(series.unit), **scale)


def whole_series(series: DriverSeries) -> Figure:
    title = f"{series.name} ({series.unit})" if series.unit else series.name
    trace = _trace(series, np.arange(len(series.times)))
    return style.figure(
        [trace], axis(type="date"), axis(escape(title, quote=False)), showlegend=False
    )


def stacked_series(study: Study, series: Sequence[DriverSeries], window: slice) -> Figure:
    """One panel each, the first on top."""
    traces = []
    axes: dict[str, Trace] = {}
    for row, each in enumerate(series):
        level = len(series) - 1 - row
        number = level + 1 if level else ""
        trace, y = in_window(study, each, window)
        traces.append(trace | {"yaxis": f"y{number}"})
        domain = [level / len(series), (level + (0.88 if row else 1)) / len(series)]
        axes[f"yaxis{number}"] = y | {"domain": domain}
    y = axes.pop("yaxis")
    return style.timeline(
        study.observations, window, traces, y, linked=True, showlegend=True, **axes
    )
