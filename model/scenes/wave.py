"""A stress that comes and goes with any period, from a tide's to a decade."""

import numpy as np

from rainquake.model.constants import PA_PER_KPA
from rainquake.model.seismicity.rate_state import rate_response
from rainquake.model.stress.coulomb import coulomb_stress, tidal_tensors
from rainquake.model.stress.rock import depths_km
from rainquake.model.stress.terms import DailyTerm
from rainquake.model.study import Parameters

from .cases import THRUST
from .scene import Scene

STEPS_PER_CYCLE = 48
CYCLES = 4
_EARTHQUAKES_PER_CYCLE = 48
_SETTLING_RELAXATION_TIMES = 8


def wave_scene(period_days: float, amplitude_kpa: float) -> Scene:
    """Four cycles, once the start has died away. The ground is stretched alike in all directions.

    One day of the model stands for a 48th of the cycle.
    """
    law = Parameters()
    step_days = period_days / STEPS_PER_CYCLE
    cycles = int(_SETTLING_RELAXATION_TIMES * law.relaxation_time_days / period_days) + 2 + CYCLES
    phases = 2 * np.pi * np.arange(cycles * STEPS_PER_CYCLE + 1) / STEPS_PER_CYCLE
    stretch = tidal_tensors(law.poisson_ratio, "plane_stress")[:2].sum(axis=0, keepdims=True)
    shear, coulomb = (
        coulomb_stress(stretch, THRUST, friction, law.skempton).item()
        for friction in (0.0, law.friction)
    )
    strain = PA_PER_KPA * amplitude_kpa / abs(coulomb) * np.sin(phases)
    per_step = law.updated(stressing_rate_kpa_per_year=law.stressing_rate_kpa_per_year * step_days)
    response = rate_response([DailyTerm(coulomb * strain)], per_step, len(phases) - 1, np.empty(0))
    steps = CYCLES * STEPS_PER_CYCLE
    shown = strain[-steps - 1 :]
    depths = depths_km(law)
    everywhere = np.ones((len(depths), 1))
    return Scene(
        driver="tide",
        step_days=step_days,
        surface=shown,
        depths_km=np.array([0.0, law.depth_bottom_km + 0.5]),
        field_pa=np.tile(coulomb * shown, (2, 1)),
        fault_depths_km=depths,
        shear_pa=everywhere * shear * shown,
        unclamping_pa=everywhere * (coulomb - shear) / law.friction * shown,
        friction=law.friction,
        relative_rate=everywhere * response.daily[0, -steps:],
        normal_per_step=_EARTHQUAKES_PER_CYCLE / STEPS_PER_CYCLE,
        relaxation_days=law.relaxation_time_days,
        dip=float(THRUST.dip[0]),
    )


def whole_day_range(wave: Scene) -> tuple[float, float]:
    """The least and the most earthquakes in any 24 hours, over those of a normal day."""
    cycle = np.append(0.0, np.cumsum(wave.relative_rate[0, :STEPS_PER_CYCLE]))
    day = 1 / wave.step_days
    starts = np.arange(0, STEPS_PER_CYCLE, 0.25)
    whole, rest = np.divmod([starts, starts + day], STEPS_PER_CYCLE)
    clock = whole * cycle[-1] + np.interp(rest, np.arange(len(cycle)), cycle)
    counts = (clock[1] - clock[0]) / day
    return float(counts.min()), float(counts.max())


def days_shifted_per_cycle(wave: Scene) -> float:
    """The earthquakes above normal in a cycle's busy part, in days' worth of the normal rate."""
    return wave.step_days * float(np.maximum(wave.relative_rate[0, :STEPS_PER_CYCLE] - 1, 0).sum())
