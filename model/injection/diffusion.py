"""Rate-state seismicity on shells of rock, driven by pore-pressure diffusion from the well."""

import math

import numpy as np

from rainquake.model.arrays import Floats
from rainquake.model.constants import SECONDS_PER_DAY
from rainquake.model.seismicity.kernel import integrate

from .pressure import flow_pressure
from .rate_models import InjectionHistory, RateFit, maximize_posterior

_DIFFUSIVITY_M2_PER_S = 0.05
"""Times alone cannot tell D: another value only stretches the shells."""
_SHELLS = np.geomspace(0.5, 120.0, 32)
"""Their radii, in diffusion lengths of one cell: 7 m to 1.6 km for windows of six hours."""
_PRIORS = np.array(
    [
        (math.log(100.0), 3.0, -3.0, 14.0),
        (math.log(1e4), 4.0, math.log(10.0), math.log(1e9)),
        (2.5, 1.0, 1.0, 3.0),
    ]
)
"""Of ln(the first window's stress at one diffusion length / Aσ), ln(t_a / cell), the dimension."""
_STARTS = [np.array([stress, time, 2.5]) for stress in (0, 2, 4, 6, 8) for time in (6, 12)]


def _radii_m(history: InjectionHistory) -> Floats:
    return _SHELLS * math.sqrt(4 * _DIFFUSIVITY_M2_PER_S * history.cell_days * SECONDS_PER_DAY)


def _pressure(flow: Floats, history: InjectionHistory) -> Floats:
    step_s = history.cell_days * SECONDS_PER_DAY
    return flow_pressure(flow, step_s, _radii_m(history), _DIFFUSIVITY_M2_PER_S)


def shell_counts(pressure: Floats, per_a_sigma: float, loading: float, dimension: float) -> Floats:
    """Expected counts by cell, for a background of one earthquake a cell in all shells together."""
    counts = np.zeros((len(pressure), pressure.shape[1] - 1))
    rows = np.arange(len(pressure))[:, None].copy()
    coupling = np.full((1, len(pressure), 1), per_a_sigma)
    no_tide = np.zeros((0, 0, 0)), np.zeros((1, 1, 0)), 0.0
    no_events = np.zeros(0)
    at_events = np.zeros((len(pressure), 0))
    integrate(pressure, rows, coupling, *no_tide, loading, no_events, counts, at_events)
    faults = _SHELLS**dimension
    return np.maximum(np.einsum("s,sc->c", faults / faults.sum(), counts) / loading, 1e-12)


class PressureDiffusion:
    """The faults fill a volume (dimension 3), a fault zone (2) or a channel (1)."""

    label = "Rate-state"
    parameter_count = 4
    uses_flow = True

    def fit(self, history: InjectionHistory, previous: RateFit | None) -> RateFit:
        pressure = _pressure(history.flow, history)
        # The flow up to the first earthquakes sets the scale, so one fit can start the next.
        early_flow = max(float(history.flow[: history.cells[:5][-1] + 1].max()), 1e-6)
        unit = early_flow * _SHELLS[0] / _radii_m(history)[0]

        def counts(vector: Floats) -> Floats:
            strength, relaxation = np.exp(vector[:2])
            return shell_counts(pressure, strength / unit, 1 / relaxation, vector[2])

        def log_likelihood(vector: Floats) -> float:
            expected = counts(vector)
            return float(np.log(expected[history.cells] / expected.sum()).sum())

        starts = [*_STARTS, previous.vector] if previous else _STARTS
        vector = maximize_posterior(log_likelihood, _PRIORS, max(starts, key=log_likelihood))
        background = len(history.days) / float(counts(vector).sum())
        values = {
            "strength_s_per_m2": math.exp(vector[0]) / unit,
            "relaxation_time_days": math.exp(vector[1]) * history.cell_days,
            "dimension": float(vector[2]),
            "background_per_day": background / history.cell_days,
        }
        return RateFit(vector, values)

    def expected(self, fit: RateFit, history: InjectionHistory, plan: Floats) -> Floats:
        strength, relaxation_days, dimension, background = fit.values.values()
        pressure = _pressure(np.append(history.flow, plan), history)
        counts = shell_counts(pressure, strength, history.cell_days / relaxation_days, dimension)
        return background * history.cell_days * counts[len(history.flow) :]
