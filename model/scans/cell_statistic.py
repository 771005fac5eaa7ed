"""A cell's test statistic: the verdict's score, and a likelihood ratio in place of its refits."""

from dataclasses import dataclass

import numpy as np

from rainquake.model.arrays import Floats
from rainquake.model.study import Parameters, Weather
from rainquake.model.verdicts.declustered_counts import DeclusteredCounts
from rainquake.model.verdicts.permutation_test import wetness_score
from rainquake.model.verdicts.permutations import YearPermutations
from rainquake.model.verdicts.ranking import permutation_p_values
from rainquake.model.verdicts.response_grid import ResponseGrid
from rainquake.model.verdicts.wetness import daily_input, wetness_indices

_MAX_DEVIATIONS = 3.0
_SLOPE = 0.25
"""The rise of ln(rate) for each deviation of an index: nearly double on the wettest days."""


@dataclass(frozen=True, eq=False)
class CellStatistic:
    """What all cells under one weather series share."""

    parameters: Parameters
    indices: Floats
    responses: ResponseGrid

    def p_values(self, counts: DeclusteredCounts, years: YearPermutations) -> Floats:
        """A cell's p-value under each permutation, as if that were the real order."""
        scores = wetness_score(counts, self.indices, years, self.parameters)
        ratios = self.responses.log_likelihood_ratios(counts.weighted, counts.trend, years)
        fisher = -np.log(permutation_p_values(scores) * permutation_p_values(ratios))
        return permutation_p_values(fisher)


def cell_statistic(weather: Weather, parameters: Parameters) -> CellStatistic:
    indices = wetness_indices(daily_input(weather, parameters))
    deviations = indices / (indices.std(axis=1, keepdims=True) + 1e-12)
    deviations = np.clip(deviations, -_MAX_DEVIATIONS, _MAX_DEVIATIONS)
    signs = (1, -1) if parameters.model == "TE" else (1,)
    rates = np.exp(_SLOPE * np.vstack([sign * deviations for sign in signs]))
    return CellStatistic(parameters, indices, ResponseGrid((), rates))
