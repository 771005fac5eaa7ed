"""Small earthquakes that a network misses at some times, as their magnitudes betray it.

Where the least magnitude that is recorded rises by δ, so does the mean, and the count falls by
exp(-β δ). Under the Gutenberg-Richter law, 1 / β is the magnitudes' standard deviation.
"""

import numpy as np

from rainquake.model.arrays import Floats, Integers
from rainquake.model.stress.recharge import snowpack_mm
from rainquake.model.study import Parameters, Weather

from .declustered_counts import DeclusteredCounts

_MIN_MAGNITUDES = 20
_CLEAR_ERRORS = 2.33
_MOST_LOSS = 1.6
"""Four events in five."""


def less_group_means(values: Floats, groups: Integers, weights: Floats) -> Floats:
    """
    >>> less_group_means(np.array([1.0, 3, 5]), np.array([0, 0, 2]), np.ones(3)).tolist()
    [-1.0, 1.0, 0.0]
    """
    means = np.bincount(groups, weights * values)[groups] / np.bincount(groups, weights)[groups]
    return np.asarray(values - means)


def detection_loss(counts: DeclusteredCounts, causes: Floats) -> Floats:
    """By step, -ln of the share that is recorded. It is zero unless magnitudes clearly rise.

    The magnitudes are regressed on the `causes`, each from 0 to 1, within each year.
    """
    known = np.isfinite(counts.magnitudes)
    magnitudes, steps = counts.magnitudes[known], counts.event_steps[known]
    if len(magnitudes) < _MIN_MAGNITUDES or not len(causes):
        return np.zeros(len(counts.covered))
    years = steps // (365 * counts.steps_per_day)
    weights = np.sqrt(counts.event_weights[known]) + 1e-9
    sizes = less_group_means(magnitudes, years, weights)
    terms = np.array([less_group_means(cause[steps], years, weights) for cause in causes])
    estimator = np.linalg.pinv((terms * weights) @ terms.T + 1e-9 * np.eye(len(terms)))
    estimator = estimator @ (terms * weights)
    slopes = estimator @ sizes / (sizes.std() + 1e-6)
    clear = slopes > _CLEAR_ERRORS * np.linalg.norm(estimator, axis=1) + 1e-6
    return np.asarray(np.minimum((slopes * clear) @ causes, _MOST_LOSS))


def weather_loss(counts: DeclusteredCounts, weather: Weather, parameters: Parameters) -> Floats:
    """That of the day's rain, whose noise hides small events, and of snow on the stations."""
    amounts = [] if weather.rain_mm is None else [weather.rain_mm]
    if parameters.model == "RA" and not parameters.uses_measured_level:
        amounts.append(snowpack_mm(weather, parameters))
    causes = [each / (each + each @ each / each.sum() / 2) for each in amounts if each.max() > 1e-3]
    return detection_loss(counts, np.array(causes))
