"""The envelope r = √(4πDt) of a cloud of earthquakes, and the test that the cloud spreads."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from rainquake.model.arrays import Floats
from rainquake.model.constants import SECONDS_PER_DAY

SHARE_AROUND_A_WELL = float(special.chdtr(3, 2 * math.pi))
"""Of the earthquakes, 90 % lie behind the front of a steady flow: r² / 2Dt is χ² with 3 degrees."""
SHARE_UNDER_A_STORM = float(special.chdtr(2, 2 * math.pi))
"""And 96 % behind that of a step in pressure at the ground, where it has 2 degrees."""
MIGRATION_LEVEL = 0.01
"""Aftershocks make the p-value too small even in blocks, so the level is below the usual 0.05."""
LEAST_GROWTH = 1.2
_BLOCKS = 12
_LEAST_BLOCKS = 5
_STRAY = (0.01, 0.99)
"""Distances beyond these quantiles are drawn in, so that one bad location hides no front."""
_MOST_SERIAL_CORRELATION = 0.9


class Envelope(NamedTuple):
    """A diffusivity and its 95 % range, in m²/s. An open upper end is infinite."""

    value: float
    low: float
    high: float


def front_distance_m(diffusivity_m2_per_s: float, days: Floats) -> Floats:
    """
    >>> front_distance_m(1 / (4 * math.pi), np.array([1e6 / 86400])).round().tolist()
    [1000.0]
    """
    return np.sqrt(4 * math.pi * diffusivity_m2_per_s * days * SECONDS_PER_DAY)


def apparent_diffusivities(days: Floats, distances_m: Floats) -> Floats:
    """The D whose front passes through each event. One above the ground is behind every front."""
    return np.maximum(distances_m, 0) ** 2 / (4 * math.pi * days * SECONDS_PER_DAY)


def _design_effect(values: Floats, weights: Floats) -> float:
    """How much more a weighted mean varies, by blocks of successive events, than by single ones."""
    blocks = ((np.cumsum(weights) - weights / 2) * _BLOCKS).astype(int)
    parts = weights * (values - weights @ values)
    sums = np.bincount(blocks, parts)
    if not parts.any():
        return 1.0
    return max(float(sums @ sums / (parts @ parts)) * _BLOCKS / (_BLOCKS - 1), 1.0)


def fit_envelope(days: Floats, distances_m: Floats, share: float) -> Envelope:
    """Quantile regression of r on √t through the origin, for events in the order of time.

    That is the quantile of the apparent diffusivities with weights √t. The range is that of the
    share behind the front, read off the same quantiles (Woodruff's method). Clustering lowers the
    number of independent events. It is measured on the ranks too, since by chance no sequence may
    lie ahead of the front.
    """
    apparent = apparent_diffusivities(days, distances_m)
    weights = np.sqrt(days) / np.sqrt(days).sum()
    order = np.argsort(apparent)
    cumulative = np.cumsum(weights[order])

    def quantile(level: float) -> float:
        return float(apparent[order[np.searchsorted(cumulative[:-1], level)]])

    value = quantile(share)
    ahead = (apparent > value).astype(float)
    ranks = np.argsort(order).astype(float)
    widening = max(_design_effect(each, weights) for each in (ahead, ranks))
    events = 1 / (widening * weights @ weights)
    inside, outside = share * events, (1 - share) * events
    low = special.betaincinv(inside, outside + 1, 0.025)
    high = special.betaincinv(inside + 1, outside, 0.975)
    is_open = high > 1 - weights[order[-1]] / 2
    return Envelope(value, quantile(low), math.inf if is_open else quantile(high))


def migration_p_value(days: Floats, distances_m: Floats) -> float:
    """One-sided, for a rise of the mean distance over blocks that are equal in √t.

    A block counts once however many aftershocks it holds. The slope's variance is widened for
    the serial correlation of its residuals, which a long sequence leaves.
    """
    edges = np.linspace(math.sqrt(days[0]), math.sqrt(days[-1]), _BLOCKS + 1)
    blocks = np.searchsorted(edges[1:-1], np.sqrt(days), "right")
    filled, counts = np.unique(blocks, return_counts=True)
    if len(filled) < _LEAST_BLOCKS:
        return 1.0
    drawn_in = np.clip(distances_m, *np.quantile(distances_m, _STRAY))
    means = np.bincount(blocks, drawn_in)[filled] / counts
    x, y = filled - filled.mean(), means - means.mean()
    slope = x @ y / (x @ x)
    residuals = y - slope * x
    if not (squares := residuals @ residuals):
        return 0.0 if slope > 0 else 1.0
    bias = 2 / len(filled)  # of a serial correlation about a fitted line
    serial = np.clip(residuals[1:] @ residuals[:-1] / squares + bias, 0, _MOST_SERIAL_CORRELATION)
    variance = squares / (len(filled) - 2) / (x @ x) * (1 + serial) / (1 - serial)
    return float(special.stdtr(len(filled) - 2, -slope / math.sqrt(variance)))


def edge_advances(distances_m: Floats) -> bool:
    """Whether the last third of the events reach a fifth further than the first third."""
    first, _, last = (np.quantile(part, 0.9) for part in np.array_split(distances_m, 3))
    return bool(last > max(LEAST_GROWTH * first, 0))
