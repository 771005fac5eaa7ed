"""Multiple testing: each cell's q-value (false discovery rate), and the region-wide test."""

from dataclasses import dataclass

import numpy as np

from rainquake.model.arrays import Floats, Integers
from rainquake.model.constants import SIGNIFICANCE_LEVEL
from rainquake.model.results import Result
from rainquake.model.verdicts.ranking import permutation_p_values

LEVELS = np.array([0.001, 0.002, 0.005, 0.01, 0.02, SIGNIFICANCE_LEVEL, 0.1, 0.2, 0.35, 0.5])
REGIONAL_PERMUTATIONS = 2000
_SMALL = int(np.searchsorted(LEVELS, SIGNIFICANCE_LEVEL)) + 1


def q_values(p_values: Floats) -> Floats:
    """Benjamini and Hochberg's: the least false discovery rate at which each is a finding.

    >>> q_values(np.array([0.04, 0.01, 0.5, 0.03])).round(3).tolist()
    [0.053, 0.04, 0.5, 0.053]
    """
    from scipy.stats import false_discovery_control  # slow to import

    return np.asarray(false_discovery_control(p_values, method="bh"))


def levels_reached(p_values: Floats) -> Integers:
    """By level and permutation: 1 where one cell's p-value is at most that level."""
    return (p_values <= LEVELS[:, None] + 1e-12).astype(np.int64)


@dataclass(frozen=True, eq=False, kw_only=True)
class RegionalTest(Result):
    """The field significance of a scan: do more cells have small p-values than chance gives?

    The levels are 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.35 and 0.5. All cells share
    the same 1,999 permutations, which allows for their spatial correlation.

    Attributes
    ----------
    p_value : float
        Of the counts at the levels up to 0.05, taken together.
    counts : ndarray
        By level, the number of cells whose p-value is at most that level.
    chance : ndarray
        The same under the permutations, in three rows: 5th percentile, mean and 95th percentile.
    level_index : int
        That of the level which stands out most, if the test is significant; otherwise that of 0.05.
    simulated : bool
        Whether the data behind it are simulated.
    source_name : str
        The name of those data, if they have one.
    """

    p_value: float
    counts: Integers
    chance: Floats

    level_index: int

    @property
    def level(self) -> float:
        """The level at `level_index`."""
        return float(LEVELS[self.level_index])

    @property
    def small(self) -> int:
        """The number of cells whose p-value is at most that level."""
        return int(self.counts[self.level_index])

    @property
    def small_by_chance(self) -> float:
        """The mean of that number under the permutations."""
        return float(self.chance[1, self.level_index])


def regional_test(reached: Integers, p_values: Floats) -> RegionalTest:
    """From the sum of the cells' `levels_reached`. Their final `p_values` give the counts shown.

    The counts at all levels up to 0.05 are ranked and combined, so that both a few strong cells
    and many weak ones can show.
    """
    level_p = np.array([permutation_p_values(row.astype(np.float64)) for row in reached[:_SMALL]])
    p_value = float(permutation_p_values(-np.log(level_p).sum(axis=0))[0])
    low, high = np.quantile(
        reached[:, 1:], (SIGNIFICANCE_LEVEL, 1 - SIGNIFICANCE_LEVEL), axis=1, method="inverted_cdf"
    )
    levels_down = int(level_p[::-1, 0].argmin()) if p_value <= SIGNIFICANCE_LEVEL else 0
    return RegionalTest(
        p_value=p_value,
        counts=levels_reached(p_values).sum(axis=1),
        chance=np.array([low, reached[:, 1:].mean(axis=1), high]),
        level_index=_SMALL - 1 - levels_down,
    )
