"""Surrogate records, made block by block, and sums over time under all of them at once.

A surrogate gives each block of the catalogue one of several stretches of the driver. So the sums
for every block and stretch are taken once, and a surrogate only adds them up.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from rainquake.model.arrays import Floats, Integers
from rainquake.model.parallel import compiled

from .ranking import Draws

Choices = NDArray[np.int16]
"""By surrogate and block. Small numbers keep 100,000 surrogates in little memory."""
_MIN_SHIFTS = 1999


@compiled()
def _chosen_sums(pairs: Floats, choices: Choices) -> Floats:
    totals = np.zeros((pairs.shape[2], len(choices)))
    for row in range(len(choices)):
        for series in range(pairs.shape[2]):
            total = 0.0
            for block in range(len(pairs)):
                total += pairs[block, choices[row, block], series]
            totals[series, row] = total
    return totals


def chosen_sums(pairs: Floats, choices: Choices) -> Floats:
    """By series and surrogate. `pairs` is by block, choice and series."""
    return _chosen_sums(np.ascontiguousarray(pairs), np.ascontiguousarray(choices, np.int16))


def random_shifts(blocks: int, shifts: int, draws: Draws) -> Choices:
    """The first row shifts nothing. They are cheap, so never few."""
    size = max(draws.count, _MIN_SHIFTS) + 1, blocks
    chosen = np.random.default_rng(draws.seed).integers(shifts, size=size, dtype=np.int16)
    chosen[0] = 0
    return chosen


def ranked(scores: Floats, choices: Choices, *, exact: bool = False) -> dict[str, Any]:
    """The fields of a `Ranking`, from scores of which the first is the real record's."""
    as_high = scores >= scores[0] - 1e-9
    return {
        "p_value": float(as_high.mean()),
        "at_floor": bool((choices[as_high] == choices[0]).all()),
        "real_score": float(scores[0]),
        "scores": scores[1:],
        "exact": exact,
    }


class Surrogates(ABC):
    """Counts and series are by day, or by hour. The first surrogate is the real record."""

    @property
    @abstractmethod
    def choices(self) -> Choices:
        """By surrogate and block, the stretch of the driver that the block gets."""

    @property
    @abstractmethod
    def scored_steps(self) -> Integers:
        """The days or hours whose counts enter the sums."""

    @property
    def exact(self) -> bool:
        """Whether every possible surrogate is there."""
        return False

    @abstractmethod
    def pairs(self, counts: Floats, series: Floats) -> Floats:
        """Σ counts × series, by block, choice and series."""

    @abstractmethod
    def variances(self, counts: Floats, series: Floats) -> Floats:
        """Of `sums` over all possible surrogates, by series."""

    @abstractmethod
    def poisson_variances(self, rate: Floats, series: Floats) -> Floats:
        """What `variances` would be on average, for Poisson counts less their rate."""

    def sums(self, counts: Floats, series: Floats) -> Floats:
        """Σ counts × series, by series and surrogate."""
        return chosen_sums(self.pairs(counts, series), self.choices)

    def log_likelihood_ratios(self, counts: Floats, trend: Floats, rates: Floats) -> Floats:
        """By rate and surrogate: Poisson's, of the trend times a rate against the trend alone."""
        steps = self.scored_steps
        mean_rates = self.sums(trend, rates) / trend[steps].sum()
        return self.sums(counts, np.log(rates)) - counts[steps].sum() * np.log(mean_rates)

    def ranked(self, scores: Floats) -> dict[str, Any]:
        return ranked(scores, self.choices, exact=self.exact)


@dataclass(frozen=True, eq=False)
class BlockShifts(Surrogates):
    """Within each block, the driver moves round by whole days, and so keeps its time of day."""

    steps: Integers
    """By block, day, and step within the day."""
    shifts: Choices

    @property
    def choices(self) -> Choices:
        return self.shifts

    @property
    def scored_steps(self) -> Integers:
        return self.steps

    def pairs(self, counts: Floats, series: Floats) -> Floats:
        spectra = fft.rfft(series[:, self.steps], axis=2)
        spectra *= fft.rfft(counts[self.steps], axis=1).conj()
        return np.moveaxis(fft.irfft(spectra.sum(axis=3), self.steps.shape[1]), 0, 2)

    def variances(self, counts: Floats, series: Floats) -> Floats:
        return np.asarray(self.pairs(counts, series).var(axis=1).sum(axis=0))

    def poisson_variances(self, rate: Floats, series: Floats) -> Floats:
        spread = series[:, self.steps].var(axis=2)
        return np.asarray((spread * rate[self.steps].sum(axis=1)).sum(axis=(1, 2)))


def shift_blocks(steps: Integers, draws: Draws) -> BlockShifts:
    return BlockShifts(steps, random_shifts(len(steps), steps.shape[1], draws))
