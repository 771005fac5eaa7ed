"""Whether a stimulation's catalogue lacks small earthquakes above its completeness magnitude."""

import math

import numpy as np

from rainquake.model.arrays import Floats
from rainquake.model.statistics.magnitudes import HISTOGRAM_WIDTH, b_value_mle

_BAND = 0.3
"""The lowest magnitudes, which are counted against the law of those above."""
_LEAST_EVENTS = 50
_CLEARLY = 0.8, 3.0
_SOMEWHAT = 0.9, 2.0
"""The share of the law's count below which a band is short, and by how many deviations."""


def in_whole_steps(width: float, step: float) -> float:
    """A bin's width, rounded up to the magnitudes' steps, or else the bins would fill unevenly."""
    return step * math.ceil(width / step - 1e-6) if step else width


def _lacks_small_events(excess: Floats, step: float, least_share: float, deviations: float) -> bool:
    band = in_whole_steps(_BAND, step)
    above = excess[excess > band - 1e-6] - band
    if len(above) < _LEAST_EVENTS:
        return False
    small = max(len(excess) - len(above), 1)
    growth = min(float(b_value_mle(np.asarray(above.mean()), step)) * math.log(10) * band, 50)
    share = small / (len(above) * math.expm1(growth))
    # The variance of ln(share): from the two counts, and from the b-value.
    variance = 1 / small + (1 + (growth / math.expm1(-growth)) ** 2) / len(above)
    return share < least_share and math.log(share) < -deviations * math.sqrt(variance)


def rise_to_completeness(excess: Floats, step: float) -> float:
    """How far the threshold must rise to be complete; 0 unless small events are clearly missing.

    `excess` is each magnitude less the threshold, and `step` that of the magnitudes.
    """
    stride = in_whole_steps(HISTOGRAM_WIDTH, step)
    if not _lacks_small_events(excess, step, *_CLEARLY):
        return 0.0
    rise = stride
    while _lacks_small_events(excess[excess > rise - 1e-6] - rise, step, *_SOMEWHAT):
        rise += stride
    return rise
