"""A family of laws for how the earthquake rate follows the flow, and dies away when it stops.

A store s follows the injection rate with a lag, and bleed-off drains it. The rate is s^γ, plus a
slow tail that stands for aftershocks. Under every law, more flow never lowers the rate.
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
"""How many times faster the store fills than it empties."""
_DRAINAGES = (1.0, 8.0)
"""Bleeding off a share x of the volume injected so far leaves exp(-drainage x) of the rate."""
_STORES = np.array(list(itertools.product(_DECAY_DAYS, _POWERS, _RISES, _DRAINAGES)))
_TAIL_SHARES = np.array([0.03, 0.1, 0.3, 0.9])
"""The tail's earthquakes, for each direct one."""
_TAIL_TIMES = (3.0, 30.0)
"""Its two exponentials, in decay times. Together they are near Omori's law."""
_LEAST_FLOW = 1e-9


def _log_priors() -> Floats:
    """Student's t in the log of the decay time, so that a slow site can overrule it."""
    logs = np.log(_DECAY_DAYS / _MEDIAN_DECAY_DAYS)
    by_time = np.log(np.gradient(logs)) - 2.5 * np.log1p((logs / 0.8) ** 2 / 4)
    return np.repeat(by_time, len(_STORES) * len(_TAIL_SHARES) // len(_DECAY_DAYS))


LOG_PRIORS = _log_priors()
"""By law, up to a constant."""


@compiled()
def store_response(
    flow: Floats, cell_days: float, edges: Integers, stores: Floats
) -> tuple[Floats, Floats]:
    """The direct rate and the tail, summed over the cells between edges: by store and interval.

    `stores` has a row of decay time, power, rise and drainage for each.
    """
    direct = np.zeros((len(stores), len(edges) - 1))
    tail = np.zeros_like(direct)
    bled = np.maximum(-flow, 0) / (np.cumsum(np.maximum(flow, 0)) + _LEAST_FLOW)
    for row, (decay_days, power, rise, drainage) in enumerate(stores):
        step = cell_days / decay_days
        emptying = -math.expm1(-step / power)
        filling = -math.expm1(-step / power * rise)
        fast, slow = [-math.expm1(-step / time) for time in _TAIL_TIMES]
        store = early = late = 0.0
        interval = -1
        for cell in range(edges[-1]):
            if cell == edges[interval + 1]:
                interval += 1
            gap = max(flow[cell], _LEAST_FLOW) - store
            store += gap * (filling if gap > 0 else emptying)
            if bled[cell] > 0:
                store *= math.exp(-drainage * min(bled[cell], 1.0) / power)
            rate = math.sqrt(store) ** round(2 * power)
            early += fast * (rate - early)
            late += slow * (rate - late)
            if interval >= 0:
                direct[row, interval] += rate
                tail[row, interval] += (early + late) / 2
    return direct, tail


def responses(flow: Floats, cell_days: float, edges: Integers) -> Floats:
    """The count between each two edges, which are cells, up to a factor: by law and interval."""
    direct, tail = store_response(flow, cell_days, edges, _STORES)
    return (direct[:, None] + _TAIL_SHARES[:, None] * tail[:, None]).reshape(len(LOG_PRIORS), -1)
