"""Idealised cases that show one piece of the physics each, on the model's own code."""

from dataclasses import dataclass

import numpy as np

from rainquake.model.arrays import Floats
from rainquake.model.constants import HOURS_PER_DAY, M_PER_KM, MM_PER_M, PA_PER_KPA, SECONDS_PER_DAY
from rainquake.model.records.site import DEFAULT_PLANE
from rainquake.model.stress.coulomb import coulomb_stress, thermal_tensor
from rainquake.model.stress.groundwater import discharge_level
from rainquake.model.stress.pressure import loading_efficiency, poroelastic_pressure
from rainquake.model.stress.terms import DailyTerm
from rainquake.model.stress.thermoelastic import stored_heat, thermoelastic_strain
from rainquake.model.study import Parameters, Planes

from .rate_state import rate_response

STORM_MM = 100.0
STORM_DAYS = 30
MOHR_FRICTION = 0.6
PULSE_KPA = 0.4
PULSE_DAYS = (30, 150, 540)
"""The stress rises on the first of these days and falls on the second."""
WAVE_K = 12.0
_USUAL_RAIN_MM = 5.0
_MOHR_MPA = (80.0, 30.0)
"""Effective horizontal and vertical compression about 2 km down, where thrusts are near failure."""
_STEPS_PER_CYCLE = 48


def storm_pressure_kpa(parameters: Parameters, depths_km: Floats) -> Floats:
    """By depth and hour, after one day of storm on top of the usual rain."""
    rain_mm = np.full(STORM_DAYS * HOURS_PER_DAY, _USUAL_RAIN_MM / HOURS_PER_DAY)
    usual_m = float(rain_mm[0]) / MM_PER_M
    rain_mm[:HOURS_PER_DAY] += STORM_MM / HOURS_PER_DAY
    efficiency = loading_efficiency(parameters.skempton, parameters.poisson_ratio)
    level = discharge_level(rain_mm / MM_PER_M, usual_m)
    hour_s = SECONDS_PER_DAY / HOURS_PER_DAY
    diffusivity = parameters.diffusivity_m2_per_s
    pressure_pa = poroelastic_pressure(level, M_PER_KM * depths_km, diffusivity, efficiency, hour_s)
    return pressure_pa / PA_PER_KPA


def mohr_points(dips: Floats, pressure_mpa: float) -> tuple[Floats, Floats]:
    """Effective clamping and shear (MPa) on thrusts of these dips."""
    planes = Planes(strike=np.full(len(dips), 90.0), dip=dips, rake=np.full(len(dips), 90.0))
    horizontal, vertical = _MOHR_MPA
    tensor = np.diag([-horizontal, -vertical, -vertical]) + pressure_mpa * np.eye(3)
    shear = coulomb_stress(tensor[None], planes, friction=0.0, skempton=0.0)[:, 0]
    shear_and_unclamping = coulomb_stress(tensor[None], planes, friction=1.0, skempton=0.0)[:, 0]
    return shear - shear_and_unclamping, shear


def _relative_rate(stress_pa: Floats, parameters: Parameters) -> Floats:
    """R / r by day, for one stress history at the days' edges."""
    terms = [DailyTerm(stress_pa)]
    return rate_response(terms, parameters, len(stress_pa) - 1, np.empty(0)).daily[0]


def pulse_response(parameters: Parameters) -> tuple[Floats, Floats]:
    """Stress (kPa) at the days' edges, and R / r by day."""
    days = np.arange(PULSE_DAYS[2] + 1)
    stress_kpa = np.where((days > PULSE_DAYS[0]) & (days <= PULSE_DAYS[1]), PULSE_KPA, 0.0)
    return stress_kpa, _relative_rate(PA_PER_KPA * stress_kpa, parameters)


@dataclass(frozen=True, eq=False)
class Cycle:
    """One cycle of a stress wave, once the transient has died away."""

    days: Floats
    relative_rate: Floats
    extra_days: float
    """The earthquakes above the background in its busy part, in days' worth of background."""


def cycle_response(period_days: float, amplitude_kpa: float) -> Cycle:
    """For the friction of Table 2's RA. One step of the model stands for a 48th of the cycle."""
    law = Parameters()
    step_days = period_days / _STEPS_PER_CYCLE
    cycles = int(8 * law.relaxation_time_days / period_days) + 3
    phases = 2 * np.pi * np.arange(cycles * _STEPS_PER_CYCLE + 1) / _STEPS_PER_CYCLE
    per_step = law.updated(stressing_rate_kpa_per_year=law.stressing_rate_kpa_per_year * step_days)
    rate = _relative_rate(PA_PER_KPA * amplitude_kpa * np.sin(phases), per_step)[-_STEPS_PER_CYCLE:]
    extra_days = step_days * float(np.maximum(rate - 1, 0).sum())
    return Cycle(step_days * (np.arange(_STEPS_PER_CYCLE) + 0.5), rate, extra_days)


def yearly_heat(parameters: Parameters, depths_km: Floats) -> tuple[Floats, Floats]:
    """A year of air temperature (K from its mean), and the stress (kPa) by depth on a thrust."""
    year = 365
    nu, beta = parameters.poisson_ratio, parameters.thermal_expansion_per_k
    air = WAVE_K * np.cos(2 * np.pi * (np.arange(12 * year) - 197) / year)
    heat = stored_heat(air, parameters.soil_width_m)[-year:]
    strain = thermoelastic_strain(heat - heat.mean(), M_PER_KM * depths_km, nu, beta)
    tensors = thermal_tensor(nu)[None]
    coupling = coulomb_stress(tensors, DEFAULT_PLANE, parameters.friction, parameters.skempton)
    return air[-year:], coupling.item() * strain / PA_PER_KPA
