"""ETAS fits to the earthquakes before a given day, with and without a weather-driven background."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import partial

import numpy as np

from rainquake.model.aftershocks.declustering import etas_likelihood
from rainquake.model.aftershocks.etas import Etas
from rainquake.model.aftershocks.etas_comparison import LikelihoodGivenAftershocks, fit_alternately
from rainquake.model.constants import SIGNIFICANCE_LEVEL
from rainquake.model.inference.fitting import best_fit
from rainquake.model.inference.likelihood import Likelihood
from rainquake.model.records.resampling import known_before
from rainquake.model.study import DriverSeries, Parameters, Periods, Study
from rainquake.model.verdicts.declustered_counts import study_declustered_counts
from rainquake.model.verdicts.permutation_test import permutation_test, too_short_reason
from rainquake.model.verdicts.ranking import PERMUTATIONS, SETTLING_DRAWS, Draws, is_unsettled
from rainquake.model.verdicts.response_grid import response_grid
from rainquake.model.verdicts.settings import parameters_to_test

from .scenarios import HORIZON_DAYS

_LEAST_BACKGROUND = 0.05
"""A fit that leaves a smaller share of the earthquakes to the background has lost it."""
_TOLERANCE = 0.3
"""The alternating fit stops at a gain in log-likelihood below this."""


@dataclass(frozen=True, eq=False, kw_only=True)
class PastFit:
    plain: Etas | None
    """ETAS with a steady background. None if it lost its background."""
    linked: bool
    """Whether the verdict's test, on these earthquakes alone, finds a link to the weather."""
    parameters: Parameters | None = None
    joint: Etas | None = None
    """Weather and aftershocks together, with μ as r per day, if linked and with a background."""


def series_before(study: Study, origin: date) -> tuple[DriverSeries, ...]:
    """Nobody knows a series' future, so each keeps its last value through the outlook."""
    return tuple(known_before(series, origin, HORIZON_DAYS) for series in study.series)


def study_before(study: Study, origin: date) -> Study:
    """The study as it was known on a day. All of it is to be fitted, bar a nominal last day."""
    last = origin - timedelta(1)
    first = study.periods.fit[0]
    catalog, weather = study.catalog, study.needed_weather
    return replace(
        study,
        weather=weather.reordered(np.arange((origin - weather.start).days)),
        series=series_before(study, origin),
        periods=Periods(start=study.periods.start, fit=(first, last), test=(last, origin)),
        catalog=None if catalog is None else catalog.select(catalog.days_since(origin) < 0),
        uncut_catalog=None,
        coverage=replace(study.known_coverage.reaching(first, origin), slack_days=0),
    )


def fit_past(
    past: Study,
    parameters: Parameters,
    permutations: int | None = None,
    tested: Study | None = None,
) -> PastFit:
    """For a study from `study_before`. The weather is fitted only if `tested` supports a link."""
    likelihood = Likelihood(past)
    aftershocks = etas_likelihood(past, likelihood.days)
    least_background = _LEAST_BACKGROUND * len(aftershocks.days)
    etas = aftershocks.fit()
    plain = etas if etas.mu * aftershocks.steady.integral >= least_background else None
    base = parameters_to_test(past, parameters)
    if too_short_reason(tested or past, base):
        return PastFit(plain=plain, linked=False)
    grid = response_grid(past, base)
    test = partial(permutation_test, tested or past, base, grid=None if tested else grid)
    p_value = test(Draws(permutations or PERMUTATIONS)).p_value
    if permutations is None and is_unsettled(p_value, PERMUTATIONS):
        p_value = test(SETTLING_DRAWS).p_value
    if p_value > SIGNIFICANCE_LEVEL:
        return PastFit(plain=plain, linked=False)
    declustered = study_declustered_counts(past)
    covered = declustered.covered.astype(np.float64)
    starts = [grid.best(counts, covered) for counts in (declustered.counts, declustered.weighted)]
    if parameters.model != base.model:
        starts = [best_fit(likelihood, parameters)[0]]
    driven, etas = fit_alternately(likelihood, aftershocks, starts, tolerance=_TOLERANCE)
    given_aftershocks = LikelihoodGivenAftershocks(likelihood, aftershocks.triggered(etas)[0])
    background_events, per_day = given_aftershocks.background(driven.parameters)
    if background_events < least_background:
        return PastFit(plain=plain, linked=True)
    joint = replace(etas, mu=per_day)
    return PastFit(plain=plain, linked=True, parameters=driven.parameters, joint=joint)
