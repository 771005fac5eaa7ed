"""p-values as ranks among surrogates, and enough surrogates that no seed changes an answer."""

import math
from dataclasses import dataclass, field

import numpy as np

from rainquake.model.arrays import Floats, Integers
from rainquake.model.constants import SIGNIFICANCE_LEVEL

PERMUTATIONS = 9999
POSSIBLE_LEVEL = 2 * SIGNIFICANCE_LEVEL
"""Up to this p-value, a link is called possible."""
_UNSETTLED_ERRORS = 6
_BORDERLINE_ERRORS = 3


@dataclass(frozen=True)
class Draws:
    """How many surrogates to draw, and from which seed."""

    count: int = PERMUTATIONS
    seed: int = 0


USUAL_DRAWS = Draws()
SETTLING_DRAWS = Draws(99_999, seed=1 << 40)
"""Wherever the user's seed could tip an answer, these decide it."""


def _is_near(p_value: float, level: float, errors: float, count: float) -> bool:
    return abs(p_value - level) < errors * math.sqrt(level * (1 - level) / count)


def is_unsettled(p_value: float, count: int, questions: int = 1) -> bool:
    """Whether other draws might move it across a level. Allowing for more questions adds noise.

    >>> [is_unsettled(p, 9999) for p in (0.03, 0.049, 0.07, 0.11, 0.2)]
    [False, True, False, True, False]
    """
    levels = SIGNIFICANCE_LEVEL, POSSIBLE_LEVEL
    return any(_is_near(p_value, level, _UNSETTLED_ERRORS, count / questions) for level in levels)


def is_borderline(p_value: float, count: int) -> bool:
    """Whether so many draws leave it open on which side of the significance level it lies."""
    return _is_near(p_value, SIGNIFICANCE_LEVEL, _BORDERLINE_ERRORS, count)


@dataclass(frozen=True, eq=False, kw_only=True)
class Ranking:
    """The real record's score among those of its surrogates."""

    p_value: float
    at_floor: bool
    real_score: float
    scores: Floats = field(compare=False)
    exact: bool = False
    """Whether the surrogates are all that there are."""

    @property
    def borderline(self) -> bool:
        """Whether more surrogates could move the p-value across 0.05."""
        return not self.exact and is_borderline(self.p_value, len(self.scores))


def ranks_of(values: Floats) -> Integers:
    """For each value, how many are lower.

    >>> ranks_of(np.array([3.0, 1.0, 3.0, 2.0])).tolist()
    [2, 0, 2, 1]
    """
    return np.searchsorted(np.sort(values), values)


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
