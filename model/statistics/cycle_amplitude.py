"""The amplitude of a cycle in the rate, with errors that allow for clusters."""

import math
from dataclasses import dataclass

import numpy as np

from rainquake.model.arrays import Floats, Integers

FEWEST_BLOCKS = 5
_FULL_WEIGHT_MEDIANS = 2


@dataclass(frozen=True)
class Harmonic:
    """a exp(iθ₀), for a rate ∝ 1 + a cos(θ - θ₀), and the variance of each of its two parts."""

    value: complex
    variance: float
    freedom: float
    """The degrees of freedom of that variance."""

    @property
    def p_value(self) -> float:
        """Of no cycle, by F with 2 and `freedom` degrees. With many, it is Schuster's."""
        return float(
            (1 + abs(self.value) ** 2 / self.variance / self.freedom) ** (-self.freedom / 2)
        )

    def radius(self, level: float) -> float:
        """Of the circle around `value` that misses the true one with this probability."""
        return math.sqrt(self.variance * self.freedom * (level ** (-2 / self.freedom) - 1))

    def __sub__(self, other: "Harmonic") -> "Harmonic":
        variance = self.variance + other.variance
        spread = self.variance**2 / self.freedom + other.variance**2 / other.freedom
        return Harmonic(self.value - other.value, variance, variance**2 / spread)


def first_harmonic(phases: Floats, blocks: Integers, by_chance: complex = 0j) -> Harmonic:
    """Twice the mean unit vector, less `by_chance`, which is that mean for random times.

    `blocks` number the whole cycles, which are taken as independent. A crowded one is weighted
    down, so that a single sequence of aftershocks cannot decide. The variance is that between
    blocks, but never less than independent earthquakes would have.
    """
    _, block, counts = np.unique(blocks, return_inverse=True, return_counts=True)
    vectors = 2 * (np.exp(2j * np.pi * phases) - by_chance)
    sums = np.bincount(block, vectors.real) + 1j * np.bincount(block, vectors.imag)
    weights = np.minimum(_FULL_WEIGHT_MEDIANS * np.median(counts) / counts, 1)
    weights /= weights @ counts
    value = weights @ sums
    shares = weights * counts
    freedom = 1 / (shares @ shares) - 1
    between = np.sum(np.abs(weights * (sums - counts * value)) ** 2) / 2 * (1 + 1 / freedom)
    independent = 2 * weights @ shares
    return Harmonic(complex(value), float(max(between, independent)), float(2 * freedom))
