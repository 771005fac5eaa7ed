"""A Bayesian filter of the rock's productivity, and of how its earthquakes follow the flow.

The count in a window is Poisson's, with the mean V exp(x + e). V is the response to the flow under
one of many laws, x is the productivity, which drifts as a random walk in the log of time, and e is
one window's scatter. Each hypothesis (a law, a drift and a scatter) has a Kalman filter of x, and
a weight from how well that foretold the windows so far.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from rainquake.model.arrays import Floats

from .flow_response import LOG_PRIORS, responses
from .stimulation import CELLS_PER_WINDOW, Stimulation

_DRIFTS = (0.2, 0.35, 0.6, 1.0)
"""The productivity's standard deviation, in e-folds, once time has grown by a factor of e."""
_SCATTERS = (0.1, 0.25, 0.5, 0.9)
LAW, DRIFT, SCATTER = map(
    np.ravel, np.meshgrid(range(len(LOG_PRIORS)), _DRIFTS, _SCATTERS, indexing="ij")
)
"""Of each hypothesis."""
_FIRST_VARIANCE = 9.0
_MEMORY = 0.95
_TEMPERING = 0.7
"""No hypothesis is the true law, so evidence counts at a discount, and fades by the window."""


@dataclass(frozen=True, eq=False)
class FilterState:
    """By hypothesis: its evidence, and the mean and variance of x in the last window seen."""

    evidence: Floats
    level: Floats
    variance: Floats
    middle_cell: float
    origin_cell: int
    """The start of the first earthquake's window, from which the drift's clock runs."""

    def elapsed(self, middle_cells: Floats) -> Floats:
        """The drift's clock, from window to window, for the windows ahead."""
        return np.diff(np.log(np.append(self.middle_cell, middle_cells) - self.origin_cell))

    @property
    def weights(self) -> Floats:
        return special.softmax(LOG_PRIORS[LAW] + _TEMPERING * self.evidence)

    def updated(self, count: int, response: Floats, middle_cell: float) -> "FilterState":
        """After one more window, by Laplace's approximation."""
        variance = self.variance + DRIFT**2 * self.elapsed(np.array([middle_cell]))
        spread = variance + SCATTER**2
        log_mean = self.level + np.log(response)
        # The mode solves mean + shift / spread = count, where mean = exp(log_mean + shift).
        mean = special.wrightomega(log_mean + count * spread + np.log(spread)) / spread
        shift = spread * (count - mean)
        score = count * (log_mean + shift) - mean - shift**2 / spread / 2
        score -= np.log1p(spread * mean) / 2
        return FilterState(
            evidence=_MEMORY * self.evidence + score,
            level=self.level + shift * variance / spread,
            variance=variance - variance**2 * mean / (1 + spread * mean),
            middle_cell=middle_cell,
            origin_cell=self.origin_cell,
        )


def filter_states(stimulation: Stimulation) -> Iterator[FilterState]:
    """At each issue, from the windows before it. Those before the first earthquake are left out."""
    issues = stimulation.issue_cells
    first = int(stimulation.event_days[0] / stimulation.window_days)
    edges = np.array([*range(first * CELLS_PER_WINDOW, issues[0], CELLS_PER_WINDOW), *issues])
    by_law = responses(stimulation.cell_flow, issues[-1], stimulation.cell_days, edges)
    days = edges / CELLS_PER_WINDOW * stimulation.window_days
    counts = np.diff(np.searchsorted(stimulation.event_days, days))
    middles = (edges[1:] + edges[:-1]) / 2
    level = np.log(max(counts[0], 1) / by_law[LAW, 0])
    state = FilterState(
        0 * level, level, np.full_like(level, _FIRST_VARIANCE), middles[0], edges[0]
    )
    for window, count in enumerate(counts):
        state = state.updated(count, by_law[LAW, window], middles[window])
        if edges[window + 1] >= issues[0]:
            yield state
