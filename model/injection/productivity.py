"""A Bayesian filter of the earthquakes that each cubic metre brings, and of their decay.

The count in a window is Poisson's, with the mean V exp(x + e). V is Shapiro's effective volume
under one of many decay laws, x is the productivity, which drifts as a random walk in the log of
time, and e is one window's scatter. Each hypothesis (a decay law, a drift and a scatter) has a
Kalman filter of x, and a weight from how well that foretold the windows so far.
"""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from rainquake.model.arrays import Floats, Integers

from .seismogenic_index import effective_volumes_m3
from .stimulation import CELLS_PER_WINDOW, Stimulation

_EXPONENTS = np.geomspace(0.8, 80, 13)
_MEDIAN_EXPONENT = 8.0
_EXPONENT_WIDTH = 0.9
"""Of the prior, in ln q."""
_DRAINAGES = (1.0, 4.0, 16.0)
_SLOW_EXPONENT = 1.5
_SLOW_SHARES = np.array([0.002, 0.006, 0.02, 0.06, 0.18])
"""Of the tail, which decays as slowly as aftershocks do."""
_DRIFTS = (0.2, 0.35, 0.6, 1.0)
"""The productivity's standard deviation, in e-folds, once time has grown by a factor of e."""
_SCATTERS = (0.1, 0.25, 0.5, 0.9)
_LAWS = len(_EXPONENTS) * len(_DRAINAGES) * len(_SLOW_SHARES)
LAW, DRIFT, SCATTER = map(np.ravel, np.meshgrid(range(_LAWS), _DRIFTS, _SCATTERS, indexing="ij"))
"""Of each hypothesis."""
_LOG_PRIOR = np.repeat(
    -((np.log(_EXPONENTS / _MEDIAN_EXPONENT) / _EXPONENT_WIDTH) ** 2) / 2,
    len(LAW) // len(_EXPONENTS),
)
_FIRST_VARIANCE = 9.0
_MEMORY = 0.95
_TEMPERING = 0.7
"""No hypothesis is the true law, so evidence counts at a discount, and fades by the window."""


def volumes_by_law(flow: Floats, cell_days: float, edges: Integers) -> Floats:
    """The effective volume in m³ between each two edges, which are cells, by decay law."""

    def between_edges(exponent: float, drainage: float) -> Floats:
        volumes = effective_volumes_m3(flow[: edges[-1]], cell_days, exponent, drainage)
        return np.add.reduceat(volumes, edges[:-1])

    fast = np.array([between_edges(*law) for law in itertools.product(_EXPONENTS, _DRAINAGES)])
    slow = between_edges(_SLOW_EXPONENT, 0.0)
    shares = _SLOW_SHARES[:, None]
    return np.asarray((1 - shares) * fast[:, None] + shares * slow).reshape(_LAWS, -1)


@dataclass(frozen=True, eq=False)
class Belief:
    """By hypothesis: its evidence, and the mean and variance of x in the last window seen."""

    evidence: Floats
    level: Floats
    variance: Floats
    middle_cell: float

    @property
    def weights(self) -> Floats:
        return special.softmax(_LOG_PRIOR + _TEMPERING * self.evidence)

    def updated(self, count: int, volumes: Floats, middle_cell: float) -> "Belief":
        """After one more window, by Laplace's approximation."""
        variance = self.variance + DRIFT**2 * np.log(middle_cell / self.middle_cell)
        spread = variance + SCATTER**2
        log_mean = self.level + np.log(volumes)
        # The mode solves mean + shift / spread = count, where mean = exp(log_mean + shift).
        mean = special.wrightomega(log_mean + count * spread + np.log(spread)) / spread
        shift = spread * (count - mean)
        score = count * (log_mean + shift) - mean - shift**2 / spread / 2
        score -= np.log1p(spread * mean) / 2
        return Belief(
            evidence=_MEMORY * self.evidence + score,
            level=self.level + shift * variance / spread,
            variance=variance - variance**2 * mean / (1 + spread * mean),
            middle_cell=middle_cell,
        )


def beliefs(stimulation: Stimulation) -> Iterator[Belief]:
    """At each issue, from the windows before it. Those before the first earthquake are left out."""
    issues = stimulation.issue_cells
    first = int(stimulation.event_days[0] / stimulation.window_days)
    edges = np.array([*range(first * CELLS_PER_WINDOW, issues[0], CELLS_PER_WINDOW), *issues])
    volumes = volumes_by_law(stimulation.cell_flow, stimulation.cell_days, edges)[LAW]
    days = edges / CELLS_PER_WINDOW * stimulation.window_days
    counts = np.diff(np.searchsorted(stimulation.event_days, days))
    middles = (edges[1:] + edges[:-1]) / 2
    level = np.log(max(counts[0], 1) / volumes[:, 0])
    belief = Belief(0 * level, level, np.full_like(level, _FIRST_VARIANCE), middles[0])
    for window, count in enumerate(counts):
        belief = belief.updated(count, volumes[:, window], middles[window])
        if edges[window + 1] >= issues[0]:
            yield belief
