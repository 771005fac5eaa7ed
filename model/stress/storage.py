"""Stored water: a linear reservoir that recharge fills and evaporation drains."""

import math

import numpy as np

from rainquake.model.arrays import Floats, Times
from rainquake.model.parallel import compiled

_SOLAR_MJ_PER_M2_DAY = 0.0820 * 24 * 60
_LATENT_HEAT_MJ_PER_KG = 2.45


def solar_radiation(latitude: float, dates: Times) -> Floats:
    """At the top of the atmosphere, in MJ/m² a day (Allen et al. 1998, eq. 21 to 25)."""
    day_of_year = (dates - dates.astype("datetime64[Y]")).astype(np.int64) + 1
    angle = 2 * np.pi * day_of_year / 365
    declination = 0.409 * np.sin(angle - 1.39)
    level = math.sin(math.radians(latitude)) * np.sin(declination)
    swing = math.cos(math.radians(latitude)) * np.cos(declination)
    sunset = np.arccos(np.clip(-level / swing, -1, 1))
    nearness = 1 + 0.033 * np.cos(angle)
    daylight = sunset * level + swing * np.sin(sunset)
    return np.asarray(_SOLAR_MJ_PER_M2_DAY / np.pi * nearness * daylight)


def potential_evaporation_mm(temperature_c: Floats, latitude: float, dates: Times) -> Floats:
    """By Oudin et al. (2005): the sun's energy as mm of water, times (T + 5) / 100 above -5 °C."""
    energy_mm = solar_radiation(latitude, dates) / _LATENT_HEAT_MJ_PER_KG
    return np.asarray(energy_mm * np.maximum(temperature_c + 5, 0) / 100)


@compiled()
def stored_water_mm(gain_mm: Floats, drainage_days: float, first_mm: float) -> Floats:
    """S at the edges of the days, for dS/dt = gain - S / τ. An empty store loses nothing."""
    kept = math.exp(-1 / drainage_days)
    stored = np.full(len(gain_mm) + 1, first_mm)
    for day, gain in enumerate(gain_mm):
        stored[day + 1] = max(stored[day] * kept + gain * drainage_days * (1 - kept), 0.0)
    return stored
