"""Shapiro's seismogenic index model, with a decay after shut-in (Bachmann et al. 2012, eq. 4)."""

import math

import numpy as np

from rainquake.model.arrays import Floats
from rainquake.model.constants import SECONDS_PER_DAY
from rainquake.model.parallel import compiled

from .rate_models import InjectionHistory, RateFit, maximize_posterior

_PRIORS = np.array([(math.log(2.0), 0.7, math.log(0.5), math.log(50.0))])
"""Of the log of the decay's exponent."""
_LEAST_FLOW = 1e-9


@compiled()
def effective_volumes_m3(flow: Floats, cell_days: float, exponent: float) -> Floats:
    """The volume that counts in each cell: that injected, and the decaying tail of stopped flow.

    Each litre a second that last flowed at t₀ counts (t₀ / t)^q. That is the usual decay after
    shut-in, carried over to cuts in flow and to several stages.
    """
    # A stack of the rates that nothing since has exceeded, each with the tail of those above it.
    rates, ages, tails = np.zeros(len(flow)), np.zeros(len(flow)), np.zeros(len(flow))
    top = -1
    volumes = np.empty(len(flow))
    for cell in range(len(flow)):
        rate = max(flow[cell], _LEAST_FLOW)
        while top >= 0 and rates[top] <= rate:
            top -= 1
        tail = tails[top] + (rates[top] - rate) * ages[top] if top >= 0 else 0.0
        top += 1
        rates[top], ages[top], tails[top] = rate, (cell + 1.0) ** exponent, tail
        volumes[cell] = (rate + tail / (cell + 0.5) ** exponent) * cell_days * SECONDS_PER_DAY
    return volumes


class SeismogenicIndex:
    """The earthquakes for each m³ are 10^(Σ - b Mc), where Σ is the seismogenic index."""

    label = "Shapiro"
    parameter_count = 2
    uses_flow = True

    def fit(self, history: InjectionHistory, previous: RateFit | None) -> RateFit:
        def log_likelihood(vector: Floats) -> float:
            volumes = effective_volumes_m3(history.flow, history.cell_days, math.exp(vector[0]))
            return float(np.log(volumes[history.cells] / volumes.sum()).sum())

        start = previous.vector if previous else _PRIORS[:, 0]
        vector = maximize_posterior(log_likelihood, _PRIORS, start)
        exponent = math.exp(vector[0])
        volume = float(effective_volumes_m3(history.flow, history.cell_days, exponent).sum())
        return RateFit(vector, {"per_m3": len(history.days) / volume, "decay_exponent": exponent})

    def expected(self, fit: RateFit, history: InjectionHistory, plan: Floats) -> Floats:
        flow = np.append(history.flow, plan)
        volumes = effective_volumes_m3(flow, history.cell_days, fit.values["decay_exponent"])
        return fit.values["per_m3"] * volumes[len(history.flow) :]
