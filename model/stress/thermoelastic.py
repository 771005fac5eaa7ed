"""Thermoelastic strain under a soil layer (Berger 1975; Hainzl et al. 2013, section 4.2)."""

import numpy as np

from rainquake.model.arrays import Floats
from rainquake.model.constants import (
    DAYS_PER_YEAR,
    ROCK_DIFFUSIVITY_M2_PER_DAY,
    SOIL_DIFFUSIVITY_M2_PER_DAY,
    THERMAL_WAVELENGTH_M,
)

from .convolution import convolve_step_response, ierfc


def stored_heat(anomaly_k: Floats, soil_width_m: float) -> Floats:
    """H (K·m) at the edges of the days: the rock's temperature anomaly, summed over depth.

    A step of 1 K at the top of the soil gives 2 √(κ_rock t) ierfc(W_soil / √(4 κ_soil t)).
    """
    days = np.arange(1.0, len(anomaly_k) + 1)
    through_soil = ierfc(soil_width_m / np.sqrt(4 * SOIL_DIFFUSIVITY_M2_PER_DAY * days))
    step_response = 2 * np.sqrt(ROCK_DIFFUSIVITY_M2_PER_DAY * days) * through_soil
    return convolve_step_response(anomaly_k, step_response)


def seasonal_delay_days(soil_width_m: float) -> float:
    """How far a yearly wave of H lags the air's: an eighth of a year, and more under soil.

    >>> round(seasonal_delay_days(3) - seasonal_delay_days(0))
    114
    """
    frequency = 2 * np.pi / DAYS_PER_YEAR
    speed_m_per_day = np.sqrt(2 * SOIL_DIFFUSIVITY_M2_PER_DAY * frequency)
    return float(DAYS_PER_YEAR / 8 + soil_width_m / speed_m_per_day)


def thermoelastic_strain(
    heat_k_m: Floats, depths_m: Floats, poisson_ratio: float, expansion_per_k: float
) -> Floats:
    """North-south strain by depth and time, under the crest of a standing temperature wave.

    ε11 = (1 + ν) / (1 - ν) · k β · [2 (1 - ν) - kz] exp(-kz) · H, with wavenumber k (1/m).
    """
    k = 2 * np.pi / THERMAL_WAVELENGTH_M
    nu = poisson_ratio
    shape = (2 * (1 - nu) - k * depths_m) * np.exp(-k * depths_m)
    return np.outer((1 + nu) / (1 - nu) * k * expansion_per_k * shape, heat_k_m)
