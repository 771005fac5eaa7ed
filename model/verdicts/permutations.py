"""Permutations of whole years of weather, and sums over days under all of them at once.

The catalogue is left as it is, clusters and all, and each year of weather keeps its seasons. So
neither aftershocks nor a yearly cycle can pass for triggering.
"""

from dataclasses import dataclass

import numpy as np
from numba import njit
from numpy.typing import NDArray

from rainquake.model.arrays import Flags, Floats, Integers
from rainquake.model.records.periods import anniversaries
from rainquake.model.study import Study

ENOUGH_YEARS = 7


def year_days(study: Study) -> Integers:
    """The weather's days by whole year and day of that year. A 366th day is left out."""
    weather = study.needed_weather
    edges = anniversaries(study.periods.end, weather.start, weather.end)
    firsts = np.array([(day - weather.start).days for day in edges[:-1]], dtype=np.int64)
    return firsts[:, None] + np.arange(365)


def scored_days(study: Study) -> Flags:
    """For each day of the weather: is it in the fit or the test period or between, and covered?"""
    days = np.zeros(study.needed_weather.days, dtype=bool)
    days[study.spin_up_days :][study.periods.scored] = study.covered[study.periods.scored]
    return days


@njit(cache=True, nogil=True)
def _permuted_sums(pairs: Floats, permutations: NDArray[np.int16]) -> Floats:
    """`pairs` is by year, the year that gives it weather, and series."""
    totals = np.zeros((pairs.shape[2], len(permutations)))
    for row in range(len(permutations)):
        for series in range(pairs.shape[2]):
            total = 0.0
            for year in range(len(pairs)):
                total += pairs[year, permutations[row, year], series]
            totals[series, row] = total
    return totals


@dataclass(frozen=True, eq=False)
class YearPermutations:
    days: Integers
    """As from `year_days`."""
    scored: Flags
    """Which years have earthquakes to explain."""
    permutations: Integers
    """By permutation and scored year: the year whose weather it gets. The first is the identity."""

    def sums(self, counts: Floats, series: Floats) -> Floats:
        """Σ counts × series over the days, by series and permutation."""
        pairs = series[:, self.days] @ counts[self.days[self.scored]].T
        permutations = np.ascontiguousarray(self.permutations, np.int16)
        return _permuted_sums(np.ascontiguousarray(pairs.T), permutations)


def random_permutations(years: int, count: int, seed: int) -> Integers:
    """One a row: the identity, then `count` random ones."""
    identity = np.arange(years, dtype=np.int16)
    shuffled = np.random.default_rng(seed).permuted(np.tile(identity, (count, 1)), axis=1)
    return np.vstack((identity, shuffled))


def permute_years(days: Integers, covered: Flags, count: int, seed: int) -> YearPermutations:
    """Where they are enough, only the catalogue's own years trade their weather.

    The test then holds even if the other years were calmer, or were measured in another way.
    """
    scored = np.asarray(covered[days].any(axis=1))
    if scored.sum() >= ENOUGH_YEARS:
        days, scored = days[scored], scored[scored]
    return YearPermutations(days, scored, random_permutations(len(days), count, seed)[:, scored])


def z_scores(values: Floats) -> Floats:
    """Along each row, over its permutations. A constant row becomes zero."""
    spread = values.std(axis=1, keepdims=True)
    constant = spread <= 1e-9 * np.abs(values).max(axis=1, keepdims=True)
    return (values - values.mean(axis=1, keepdims=True)) / np.where(constant, np.inf, spread)


def permutation_p_values(values: Floats) -> Floats:
    """For each value, the share of all that are as high.

    >>> permutation_p_values(np.array([3.0, 1.0, 3.0, 2.0])).tolist()
    [0.5, 1.0, 0.5, 0.75]
    """
    order = np.argsort(values)
    ordered = values[order]
    p_values = np.empty(len(values))
    p_values[order] = (len(values) - np.searchsorted(ordered, ordered - 1e-9)) / len(values)
    return p_values
