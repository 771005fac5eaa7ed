"""The figures behind the verdict."""

from collections.abc import Mapping, Sequence

import numpy as np

from rainquake.model.statistics.dispersion import count_range
from rainquake.model.statistics.residuals import Residuals
from rainquake.model.verdicts.rolling import RollingYear
from rainquake.model.verdicts.surrogates import SurrogateTest

from . import style
from .style import Figure, axis, dots, line, packed, padded

_KOLMOGOROV_95 = 1.358
_MOST_POINTS = 2000


def surrogate_ranks(test: SurrogateTest) -> Figure:
    reach = padded(test.surrogates, [test.real, 0])
    counts, edges = np.histogram(test.surrogates, 36, (reach[0], reach[1]))
    centres, top = packed((edges[1:] + edges[:-1]) / 2), 1.1 * int(counts.max())
    bars = {
        "type": "bar",
        "name": "Reordered years",
        "x": centres,
        "y": packed(counts),
        "marker": {"color": style.OBSERVED},
    }
    real = line("In order", style.FORECAST, width=3, x=[test.real] * 2, y=[0, top])
    x = axis("Log-likelihood above a steady rate", range=reach, hoverformat=".1f")
    return style.figure([bars, real], x, axis("Reorderings", range=[0, top]), bargap=0.08)


def yearly_numbers(years: Sequence[RollingYear], observed_name: str) -> Figure:
    x = [year.period[0].year for year in years]
    expected = np.array([year.scores.expected for year in years])
    low, high = np.array([count_range(year.scores.expected, year.dispersion) for year in years]).T
    whiskers = {
        "array": packed(high - expected),
        "arrayminus": packed(expected - low),
        "symmetric": False,
    }
    error = whiskers | {"color": "var(--forecast-soft)", "thickness": 7, "width": 0}
    observed = [year.scores.events or 0 for year in years]
    traces = [
        dots(
            "Forecast, 95 % range", style.FORECAST, size=8, x=x, y=packed(expected), error_y=error
        ),
        dots(observed_name, style.INK, size=8, marker={"symbol": "diamond"}, x=x, y=observed),
    ]
    y = axis("Earthquakes a year", rangemode="tozero", hoverformat=",.0f")
    return style.figure(
        traces,
        axis("Year beginning in", dtick=len(x) // 6 + 1, tickformat="d"),
        y,
        hovermode="x unified",
    )


def residual_drift(models: Mapping[str, tuple[Residuals, str]]) -> Figure:
    """Each model's residuals, with the colour to draw them in."""
    first = next(iter(models.values()))[0]
    count = len(first.times)
    limit, across = _KOLMOGOROV_95 * count**0.5, [0, first.total]
    traces = style.band(
        "95 % range of chance",
        "var(--grid)",
        {"x": across, "y": [-limit] * 2},
        {"x": across, "y": [limit] * 2},
    )
    for name, (found, colour) in models.items():
        excess, step = np.arange(1, count + 1) - found.times, count // _MOST_POINTS + 1
        traces.append(line(name, colour, x=packed(found.times[::step]), y=packed(excess[::step])))
    x, y = (
        axis("Earthquakes expected so far", hoverformat=",.0f"),
        axis("Counted less expected", hoverformat=",.0f"),
    )
    return style.figure(traces, x, y, shapes=[style.rule(y=0)])
