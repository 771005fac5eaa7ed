"""The sum of every earlier event's Omori-Utsu decay, in time linear in the number of events.

(t + c)⁻ᵖ = ∫ sᵖ exp(-s (t + c)) d(ln s) / Γ(p). The trapezoid rule in ln s turns that into about
75 exponentials, to a relative error below 1e-6 for p up to 2, and each is summed by a recurrence.
"""

import math

import numpy as np
from scipy import special

from rainquake.model.arrays import Flags, Floats, Integers
from rainquake.model.parallel import compiled

SHORTEST_C_DAYS = 1e-6
_STEP = 0.5
_SLOWEST, _FASTEST = 1e-5, 40.0
"""Decay rates, over the record's length and over the shortest c."""


@compiled(fastmath=True)
def _sums(
    days: Floats, decay: Floats, productivity: Floats, magnitudes: Floats, weights: Floats
) -> Floats:
    sums, nodes = np.empty((4, len(days))), decay.shape[1]
    state, state_alpha = np.zeros(nodes), np.zeros(nodes)
    pending, pending_alpha = 0.0, 0.0
    for event in range(len(days)):
        # Events at one instant do not trigger each other: they wait until time has moved on.
        if event and days[event] > days[event - 1]:
            for node in range(nodes):
                state[node] = (state[node] + pending) * decay[event, node]
                state_alpha[node] = (state_alpha[node] + pending_alpha) * decay[event, node]
            pending, pending_alpha = 0.0, 0.0
        value, by_c, by_alpha, by_p = 0.0, 0.0, 0.0, 0.0
        for node in range(nodes):
            value += weights[0, node] * state[node]
            by_c += weights[1, node] * state[node]
            by_alpha += weights[0, node] * state_alpha[node]
            by_p += weights[2, node] * state[node]
        sums[0, event], sums[1, event], sums[2, event], sums[3, event] = value, by_c, by_alpha, by_p
        pending += productivity[event]
        pending_alpha += productivity[event] * magnitudes[event]
    return sums


@compiled(fastmath=True)
def _on_grid(
    arrivals: Integers, remaining: Floats, decay: Floats, weights: Floats, count: int
) -> Floats:
    sums, state, event = np.empty(count), np.zeros(len(decay)), 0
    for step in range(count):
        while event < len(arrivals) and arrivals[event] == step:
            for node in range(len(decay)):
                state[node] += remaining[event, node]
            event += 1
        total = 0.0
        for node in range(len(decay)):
            total += weights[node] * state[node]
            state[node] = max(state[node] * decay[node], 1e-100)
        sums[step] = total
    return sums


def _floored_exp(exponents: Floats) -> Floats:
    """In place. The floor keeps the sums clear of subnormal numbers, which are very slow."""
    return np.exp(np.maximum(exponents, -200, out=exponents), out=exponents)


class OmoriSums:
    """For sorted times in days, and magnitudes above the reference magnitude."""

    def __init__(
        self, days: Floats, magnitudes: Floats, shortest_c: float = SHORTEST_C_DAYS
    ) -> None:
        self.days, self.magnitudes = np.array(days), np.array(magnitudes)
        slowest = _SLOWEST / (np.ptp(days) + 10)
        self.rates = np.exp(np.arange(math.log(slowest), math.log(_FASTEST / shortest_c), _STEP))
        self.decay = _floored_exp(np.outer(np.diff(days, prepend=days[0]), -self.rates))

    def _weights(self, c: float, p: float) -> Floats:
        """Of each exponential, with their derivatives by c and by p."""
        rates = self.rates
        weights = _STEP * np.exp(p * np.log(rates) - rates * c - special.gammaln(p))
        by_p = np.log(rates) - special.digamma(p)
        # The slowest stands in for all slower ones too, whose weights form a geometric series.
        weights[0] /= -math.expm1(-p * _STEP)
        by_p[0] -= _STEP / math.expm1(p * _STEP)
        return np.array([weights, -rates * weights, by_p * weights])

    def at_events(self, c: float, alpha: float, p: float) -> Floats:
        """Σ exp(α mⱼ) (t - tⱼ + c)⁻ᵖ at each event; then its derivatives by c, α and p."""
        productivity = np.exp(alpha * self.magnitudes)
        return _sums(self.days, self.decay, productivity, self.magnitudes, self._weights(c, p))

    def on_grid(self, c: float, p: float, first: float, step: float, count: int) -> Floats:
        """Σ (t - tⱼ + c)⁻ᵖ at evenly spaced times, which need no exponential of their own."""
        arrivals = np.maximum(np.floor((self.days - first) / step).astype(np.int64) + 1, 0)
        remaining = _floored_exp(np.outer(self.days - first - arrivals * step, self.rates))
        decay = _floored_exp(-step * self.rates)
        return _on_grid(arrivals, remaining, decay, self._weights(c, p)[0], count)

    def integral(self, c: float, alpha: float, p: float, first: float, last: float) -> Floats:
        """The same four, integrated exactly from one time to another."""
        count = np.searchsorted(self.days, last)
        days, magnitudes = self.days[:count], self.magnitudes[:count]
        near, far = np.maximum(first - days, 0) + c, last - days + c
        log_near = np.log(near)
        length = np.log(far / near)
        x = (1 - p) * length
        start = np.exp(alpha * magnitudes + (1 - p) * log_near)
        exprel_x, exp_x = special.exprel(x), np.exp(x)
        slope = np.where(np.abs(x) > 1e-5, (exp_x - exprel_x) / np.where(x == 0, 1, x), 0.5 + x / 3)
        totals = start * length * exprel_x
        by_c = start * (exp_x / far - 1 / near)
        by_p = -log_near * totals - start * length**2 * slope
        return np.array([totals.sum(), by_c.sum(), (magnitudes * totals).sum(), by_p.sum()])

    def in_cells(
        self, c: float, alpha: float, p: float, now: float, cell_days: float, cells: int
    ) -> Floats:
        """The integral of the sum over each of some cells that follow `now`, and every event."""
        remaining = _floored_exp(np.outer(-self.rates, now - self.days))
        state = np.einsum("ne,e->n", remaining, np.exp(alpha * self.magnitudes))
        first = self._weights(c, p)[0] * state * -np.expm1(-self.rates * cell_days) / self.rates
        later = _floored_exp(np.outer(np.arange(cells) * cell_days, -self.rates))
        return np.asarray(np.einsum("cn,n->c", later, first))

    def cumulative(self, c: float, alpha: float, p: float, triggers: Flags | bool = True) -> Floats:
        """The integral of the sum from the first event up to each, over those that trigger."""
        productivity = np.where(triggers, np.exp(alpha * self.magnitudes), 0.0)
        weights = self._weights(c, p)[0]
        return _running_integral(self.days, self.decay, self.rates, productivity, weights)


@compiled()
def _running_integral(
    days: Floats, decay: Floats, rates: Floats, productivity: Floats, weights: Floats
) -> Floats:
    totals, state = np.zeros(len(days)), np.zeros(len(rates))
    for event in range(1, len(days)):
        gap, totals[event] = days[event] - days[event - 1], totals[event - 1]
        for node, rate in enumerate(rates):
            state[node] += productivity[event - 1]
            totals[event] -= weights[node] * state[node] * math.expm1(-rate * gap) / rate
            state[node] *= decay[event, node]
    return totals
