"""The permutation test: do earthquakes follow the real weather better than shuffled years?"""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from rainquake.model.arrays import Floats
from rainquake.model.results import Result
from rainquake.model.study import Parameters, Study

from .declustered_counts import DeclusteredCounts, declustered_counts, slow_trend
from .effect_size import Effect, effect_size
from .permutations import (
    YearPermutations,
    permutation_p_values,
    permute_years,
    scored_days,
    year_days,
    z_scores,
)
from .response_grid import ResponseGrid, response_grid
from .wetness import daily_input, forcing_of, wetness_indices

PERMUTATIONS = 9999
MIN_EVENTS = 20
MIN_PERMUTATIONS = 100
_MIN_SCORED_YEARS = 2
_MIN_CLUSTERS = 5
_SHARE_FOR_SWARMS = 0.2
"""Of the false alarms, the share that the refit to every earthquake may spend."""


@dataclass(frozen=True, eq=False, kw_only=True)
class PermutationTest(Result):
    """The permutation test of triggering by weather, over the fit and test periods together.

    Attributes
    ----------
    p_value : float
        The share of the permutations, the real order included, that score as high as that order.
    real : float
        The log-likelihood of the refit to all earthquakes under the real weather, above that of
        the slow trend. It is one of the three statistics in the score.
    surrogates : ndarray
        The same under each permutation.
    years : int
        The number of whole years of weather that are permuted.
    real_score : float
        The score of the real order: -log10 of the combined p of its three statistics.
    scores : ndarray
        The same for each permutation.
    at_floor : bool
        Whether no other order scored as high. The p-value is then an upper bound.
    effect : Effect
        The effect size.
    simulated : bool
        Whether the data behind it are simulated.
    source_name : str
        The name of those data, if they have one.
    """

    p_value: float
    real: float
    surrogates: Floats
    years: int
    real_score: float
    scores: Floats
    at_floor: bool
    effect: Effect


def study_declustered_counts(study: Study) -> DeclusteredCounts:
    """On the days of the weather."""
    events = study.event_days[study.events_in(study.periods.scored)]
    return declustered_counts(events + study.spin_up_days, scored_days(study))


def describe_too_few(events: int) -> str:
    noun = "earthquake" if events == 1 else "earthquakes"
    return f"it has {events} {noun}, and the test needs {MIN_EVENTS}"


def too_short_reason(study: Study, base: Parameters) -> str | None:
    """What the record lacks for the test, or None."""
    if (events := int(study.daily_counts[study.periods.scored].sum())) < MIN_EVENTS:
        return describe_too_few(events)
    days = year_days(study)
    years = len(days)
    covered = int((scored_days(study)[days].sum(axis=1) > 182).sum())
    if covered < _MIN_SCORED_YEARS:
        return f"the catalogue needs to cover {_MIN_SCORED_YEARS} years of the fit and test periods"
    if math.perm(years, covered) < MIN_PERMUTATIONS:
        enough = (n for n in itertools.count(years) if math.perm(n, covered) >= MIN_PERMUTATIONS)
        return f"it has {years} whole years of weather, and the test needs {next(enough)}"
    if not np.ptp(daily_input(study.needed_weather, base)[days], axis=0).any():
        return f"its {forcing_of(study.needed_weather, base).name} is the same in every year"
    counts = np.zeros(study.needed_weather.days)
    counts[study.spin_up_days :][study.periods.scored] = study.daily_counts[study.periods.scored]
    if (active_days := np.count_nonzero(counts[days])) < _MIN_CLUSTERS:
        return f"its earthquakes fall on only {active_days} days of the weather's whole years"
    return None


def wetness_score(
    declustered: DeclusteredCounts, indices: Floats, years: YearPermutations, base: Parameters
) -> Floats:
    """For each permutation, how closely the declustered counts follow the best index."""
    by_index = z_scores(years.sums(declustered.weighted - declustered.trend, indices))
    # Heat loads some faults and unloads others.
    return np.asarray((np.abs(by_index) if base.model == "TE" else by_index).max(axis=0))


def permutation_test(
    study: Study,
    base: Parameters,
    count: int | None = None,
    seed: int = 0,
    grid: ResponseGrid | None = None,
) -> PermutationTest:
    """Three statistics are ranked under the same permutations, and so is their combination.

    The score and a refit, both on declustered counts, find a change in the background. A refit
    to every earthquake finds weather that sets off swarms.
    """
    declustered = study_declustered_counts(study)
    grid = grid or response_grid(study, base)
    years = permute_years(year_days(study), declustered.covered, count or PERMUTATIONS, seed)
    indices = wetness_indices(daily_input(study.needed_weather, base))
    background = grid.log_likelihood_ratios(declustered.weighted, declustered.trend, years)
    raw_trend = slow_trend(declustered.counts, declustered.covered.astype(np.float64))
    swarms = grid.log_likelihood_ratios(declustered.counts, raw_trend, years)
    score_p = permutation_p_values(wetness_score(declustered, indices, years, base))
    background_p = np.sqrt(score_p * permutation_p_values(background)) / (1 - _SHARE_FOR_SWARMS)
    scores = -np.log10(np.minimum(background_p, permutation_p_values(swarms) / _SHARE_FOR_SWARMS))
    as_high = scores >= scores[0] - 1e-9
    is_identity = (years.permutations == years.permutations[0]).all(axis=1)
    return PermutationTest(
        p_value=float(as_high.mean()),
        real=float(swarms[0]),
        surrogates=swarms[1:],
        years=len(years.days),
        real_score=float(scores[0]),
        scores=scores[1:],
        at_floor=not (as_high & ~is_identity).any(),
        effect=effect_size(declustered, indices, years),
    )
