"""Groundwater level from rain, with discharge (Hainzl et al. 2013, section 4.1)."""

import math

import numpy as np

from rainquake.model.arrays import Floats
from rainquake.model.constants import DISCHARGE_DECAY_PER_M
from rainquake.model.parallel import compiled


def anomaly_level(rain_m: Floats, mean_rain_m: float) -> Floats:
    """The level W (m) at the edges of the steps for dW/dt = Q - mean Q. Rain is in m a step."""
    return np.concatenate(([0.0], np.cumsum(rain_m - mean_rain_m)))


@compiled()
def discharge_level(rain_m: Floats, mean_rain_m: float) -> Floats:
    """The level W (m) at the edges of the steps for dW/dt = Q - D_max exp(-η z).

    The water table starts at the depth z where the discharge equals the mean rain. Measured
    from there the discharge is mean Q · exp(η W), so D_max drops out. The equation is linear in
    exp(-η W), and each step of steady rain is solved exactly.
    """
    level = np.zeros(len(rain_m) + 1)
    drained = 1.0
    for step, rain in enumerate(rain_m):
        recharge = DISCHARGE_DECAY_PER_M * rain
        share = -math.expm1(-recharge) / recharge if recharge > 0 else 1.0
        drained = drained * math.exp(-recharge) + DISCHARGE_DECAY_PER_M * mean_rain_m * share
        level[step + 1] = -math.log(max(drained, 1e-300)) / DISCHARGE_DECAY_PER_M
    return level
