"""A family of laws for how the earthquake rate follows the flow, and dies away when it stops.

The rate follows a power of the flow with a lag, bleed-off drains it, and a slow tail stands for
aftershocks. Under every law, more flow ahead never lowers the rate.
"""

import itertools
import math

import numpy as np

from rainquake.model.arrays import Floats, Integers
from rainquake.model.parallel import compiled

_DECAY_DAYS = np.array([0.1, 0.2, 0.32, 0.5, 0.7, 1.0, 1.4, 2.0, 3.2, 6.0, 15.0, 50.0])
"""The time in which the rate falls by a factor of e, once the flow has stopped."""
_MEDIAN_DECAY_DAYS = 0.8
_POWERS = (0.5, 1.0, 1.5)
_RISES = (1.0, 4.0)
"""How many times faster the rate rises than it falls."""
_DRAINAGES = (1.0, 8.0)
"""Bleeding off a share x of the volume injected so far leaves exp(-drainage x) of the rate."""
_THRESHOLDS = (0.0, 0.5)
"""The Kaiser effect: flow counts in full only while the pressure has this share of its peak."""
_DIRECT_LAWS = np.array(
    list(itertools.product(_DECAY_DAYS, _POWERS, _RISES, _DRAINAGES, _THRESHOLDS))
)
_TAIL_SHARES = np.array([0.03, 0.1, 0.3, 0.9])
"""The tail's earthquakes, for each direct one."""
_TAIL_TIMES = (3.0, 30.0)
"""Its two exponentials, in decay times. Together they are near Omori's law."""
_LEAST_FLOW = 1e-9
_LEAST_RESPONSE = 1e-15


def _log_priors() -> Floats:
    """Student's t in the log of the decay time, so that a slow site can overrule it."""
    logs = np.log(_DECAY_DAYS / _MEDIAN_DECAY_DAYS)
    by_time = np.log(np.gradient(logs)) - 2.5 * np.log1p((logs / 0.8) ** 2 / 4)
    return np.repeat(by_time, len(_DIRECT_LAWS) * len(_TAIL_SHARES) // len(_DECAY_DAYS))


LOG_PRIORS = _log_priors()
"""By law, up to a constant."""


@compiled()
def lagged_response(
    flow: Floats, known_cells: int, cell_days: float, edges: Integers, laws: Floats
) -> tuple[Floats, Floats]:
    """The direct rate and the tail, summed over the cells between edges: by law and interval.

    `laws` has a row of decay time, power, rise, drainage and Kaiser threshold for each. Only the
    known cells set the pressure's peak. Otherwise more flow now would mean fewer earthquakes later.
    """
    direct = np.zeros((len(laws), len(edges) - 1))
    tail = np.zeros_like(direct)
    inflow = np.maximum(flow, _LEAST_FLOW)
    roots = np.sqrt(inflow)
    bled = np.minimum(np.maximum(-flow, 0) / np.cumsum(inflow), 1.0)
    for row, (decay_days, power, rise, drainage, threshold) in enumerate(laws):
        step = cell_days / decay_days
        falling = -math.expm1(-step)
        rising = -math.expm1(-step * rise)
        fast, slow = [-math.expm1(-step / time) for time in _TAIL_TIMES]
        pressure = peak = rate = early = late = 0.0
        interval = -1
        for cell in range(edges[-1]):
            if cell == edges[interval + 1]:
                interval += 1
            pressure += falling * (inflow[cell] - pressure)
            if cell < known_cells:
                peak = max(peak, pressure)
            drive = roots[cell] ** round(2 * power)
            if pressure < threshold * peak:
                drive *= (pressure / (threshold * peak)) ** 2
            rate += (drive - rate) * (rising if drive > rate else falling)
            if bled[cell] > 0:
                rate *= math.exp(-drainage * bled[cell])
            early += fast * (rate - early)
            late += slow * (rate - late)
            if interval >= 0:
                direct[row, interval] += rate
                tail[row, interval] += (early + late) / 2
    return direct, tail


def responses(flow: Floats, known_cells: int, cell_days: float, edges: Integers) -> Floats:
    """The count between each two edges, which are cells, up to a factor: by law and interval."""
    direct, tail = lagged_response(flow, known_cells, cell_days, edges, _DIRECT_LAWS)
    counts = direct[:, None] + _TAIL_SHARES[:, None] * tail[:, None]
    return np.asarray(counts.reshape(len(LOG_PRIORS), -1) + _LEAST_RESPONSE)
