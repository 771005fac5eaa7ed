"""The permutations of years that all cells share, which keep their spatial correlation.

Neighbours share weather and swarms. Under one permutation for all they still do, so the
permutations give the null distribution of the region as a whole.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from rainquake.model.arrays import Integers
from rainquake.model.study import Study
from rainquake.model.verdicts.permutations import (
    ENOUGH_YEARS,
    YearPermutations,
    random_permutations,
    scored_days,
    year_days,
)
from rainquake.model.verdicts.surrogates import Choices

_MIN_COUNT, _MAX_COUNT = 49_999, 999_999
_COUNT_PER_CELL = 25
"""So that one cell alone can reach q = 0.04."""
_cached_permutations = lru_cache(maxsize=2)(random_permutations)


def restricted_permutations(permutations: Choices, kept: Integers) -> Choices:
    """Permutations of the kept years: each follows its cycle until it meets a kept one.

    Those are as uniform as the full permutations, and agree with them wherever they can.

    >>> restricted_permutations(np.array([[1, 2, 3, 0]]), np.array([0, 1, 3])).tolist()
    [[1, 2, 0]]
    """
    positions = np.full(permutations.shape[1], -1, dtype=np.int16)
    positions[kept] = np.arange(len(kept))
    donors = permutations[:, kept]
    while (outside := np.nonzero(positions[donors] < 0))[0].size:
        donors[outside] = permutations[outside[0], donors[outside]]
    return positions[donors]


@dataclass(frozen=True)
class SharedPermutations:
    years: tuple[int, ...]
    """Those that trade weather, each by the calendar year in which it begins."""
    count: int
    seed: int

    def for_study(self, study: Study, count: int) -> YearPermutations:
        """The first so many, for a cell whose weather may lack some of the years."""
        days = year_days(study)
        begins = np.datetime64(study.needed_weather.start) + days[:, 0]
        study_years = begins.astype("datetime64[Y]").astype(np.int64) + 1970
        days = days[np.isin(study_years, self.years)]
        scored = np.asarray(scored_days(study)[days].any(axis=1))
        permutations = _cached_permutations(len(self.years), self.count, self.seed)[: count + 1]
        if len(days) < len(self.years):
            kept = np.flatnonzero(np.isin(self.years, study_years))
            permutations = restricted_permutations(permutations, kept)
        return YearPermutations(days, scored, permutations[:, scored])


def shared_permutations(
    with_events: set[int], with_weather: set[int], cells: int, seed: int
) -> SharedPermutations:
    """As in the verdict, other years lend their weather only if the catalogue's own are too few."""
    needed = _COUNT_PER_CELL * cells
    common = with_events & with_weather
    enough = len(common) >= ENOUGH_YEARS and math.factorial(len(common)) >= needed / 2
    count = min(max(needed, _MIN_COUNT), _MAX_COUNT)
    return SharedPermutations(tuple(sorted(common if enough else with_weather)), count, seed)
