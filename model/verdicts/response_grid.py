"""Grid search of the rate-and-state model under every permutation, on precomputed rates."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from rainquake.model.arrays import Floats
from rainquake.model.constants import PA_PER_KPA
from rainquake.model.inference.optimization import with_friction_law
from rainquake.model.seismicity.rate_state import rate_response
from rainquake.model.study import Study
from rainquake.model.study.parameters import DIFFUSIVITY, SOIL_WIDTH, Parameters
from rainquake.model.study.stresses import class_stresses

from .permutations import YearPermutations

_DELAY_PARAMETERS = {"RA": (DIFFUSIVITY, (0.1, 1.0, 10.0)), "TE": (SOIL_WIDTH, (0.0, 1.0, 3.0))}
_A_SIGMA_OVER_STRESS = (0.15, 0.4, 1.0, 2.5, 6.0, 15.0)
_RELAXATION_DAYS = (15.0, 150.0, 1500.0)
_STEADY_SHARE = 0.01
"""So that one earthquake in a deep stress shadow cannot decide."""


@dataclass(frozen=True, eq=False)
class ResponseGrid:
    parameters: Sequence[Parameters]
    rates: Floats
    """By parameters and day of the weather, with a mean of about 1."""

    def log_likelihood_ratios(
        self, counts: Floats, trend: Floats, years: YearPermutations
    ) -> Floats:
        """For each permutation, the best log-likelihood of the counts above that of the trend."""
        return np.asarray(years.log_likelihood_ratios(counts, trend, self.rates).max(axis=0))

    def best(self, counts: Floats, exposure: Floats) -> Parameters:
        """The maximum-likelihood point of the grid, under the real weather."""
        ratios = np.log(self.rates) @ counts - counts.sum() * np.log(self.rates @ exposure)
        return self.parameters[int(ratios.argmax())]


def response_grid(study: Study, base: Parameters) -> ResponseGrid:
    """Over the whole weather record. Aσ scales with the stress, since a lake's dwarfs rain's."""
    weather = study.needed_weather
    name, values = _DELAY_PARAMETERS[base.model]
    periods = replace(study.periods, start=weather.start, test=(study.periods.test[0], weather.end))
    full_record = replace(study, periods=periods, series=())
    grid, rates = [], []
    for value in values:
        parameters = base.updated(**{name: value})
        stresses = class_stresses(full_record, parameters)
        (term,) = stresses
        stress = term.series * np.abs(term.coupling_pa).mean()
        spread_kpa = max(float(stress.std(axis=1).mean()) / PA_PER_KPA, 1e-9)
        for factor, days in product(_A_SIGMA_OVER_STRESS, _RELAXATION_DAYS):
            grid.append(with_friction_law(parameters, factor * spread_kpa, days))
            rate = rate_response(stresses, grid[-1], weather.days, np.empty(0)).daily.mean(axis=0)
            rates.append(rate / rate.mean() + _STEADY_SHARE)
    return ResponseGrid(grid, np.array(rates))
