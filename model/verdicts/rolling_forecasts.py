"""Rolling-origin forecasts: each year is forecast by a model fitted to the years before it."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import partial

import numpy as np

from rainquake.model.forecasts.forecast import forecast
from rainquake.model.inference.fitting import free_parameters
from rainquake.model.inference.likelihood import Likelihood
from rainquake.model.inference.optimization import local_fit
from rainquake.model.parallel import Mapper, on_all_cores
from rainquake.model.progress import Progress, ignore_progress, reporting_progress
from rainquake.model.records.periods import anniversaries
from rainquake.model.results import Result
from rainquake.model.statistics.consistency import number_test
from rainquake.model.statistics.dispersion import dispersion
from rainquake.model.statistics.scores import Scores, gain_per_event
from rainquake.model.study import Parameters, Study

from .response_grid import ResponseGrid, response_grid

_MIN_PAST_EVENTS = 10
_TAIL = 0.025
_TOLERANCE = 0.02


@dataclass(frozen=True, kw_only=True)
class RollingYear(Result):
    """One year's forecast by a model fitted to the years before it, and its N-test.

    Attributes
    ----------
    period : tuple of date
        The year's first day, and the day after its last.
    scores : Scores
        Of the forecast over that year.
    steady_expected : float
        The count that the mean rate of the years before would give.
    dispersion : float
        The variance over the mean of the counts in the years before; at least 1. The N-test
        allows for it.
    p_at_least, p_at_most : float
        The forecast's probabilities of at least, and of at most, the observed count.
    simulated : bool
        Whether the data behind it are simulated.
    source_name : str
        The name of those data, if they have one.
    """

    period: tuple[date, date]
    scores: Scores
    steady_expected: float
    dispersion: float
    p_at_least: float
    p_at_most: float

    @property
    def count_is_consistent(self) -> bool:
        """Whether the count passes both tails of the N-test at 2.5 %."""
        return min(self.p_at_least, self.p_at_most) >= _TAIL


def rolling_forecasts(
    study: Study,
    base: Parameters,
    progress: Progress = ignore_progress,
    grid: ResponseGrid | None = None,
    mapper: Mapper = on_all_cores,
) -> list[RollingYear]:
    """One for each covered whole year after the first, once ten earthquakes lie behind it.

    Each fit starts from the point of the grid that suits the earlier earthquakes best.
    """
    periods = study.periods
    first = periods.fit[0]
    grid = grid or response_grid(study, base)
    cases = []
    for year in itertools.pairwise(anniversaries(first, first, periods.end)[1:]):
        past = periods.span((first, year[0]))
        counts, exposure = np.zeros((2, study.needed_weather.days))
        counts[study.spin_up_days :][past] = study.daily_counts[past]
        exposure[study.spin_up_days :][past] = study.covered[past]
        if counts.sum() >= _MIN_PAST_EVENTS and study.covered[periods.span(year)].any():
            cases.append((year, grid.best(counts, exposure)))
    fixed_coverage = replace(study, coverage=replace(study.known_coverage, slack_days=0))
    results = mapper(partial(_forecast_year, fixed_coverage), cases)
    return [result for _, result in zip(reporting_progress(cases, progress), results, strict=True)]


def _forecast_year(study: Study, case: tuple[tuple[date, date], Parameters]) -> RollingYear:
    year, start = case
    periods = replace(study.periods, fit=(study.periods.fit[0], year[0]), test=year)
    study = replace(study, periods=periods, series=())
    likelihood = Likelihood(study)
    free = free_parameters(start)
    result = forecast(study, local_fit(likelihood, start, free, _TOLERANCE)[0])
    past = likelihood.days
    expected = (result.expected * study.covered)[past]
    factor = dispersion(expected, likelihood.event_days - past.start, len(free) + 1).factor
    at_least, at_most = number_test(result.test.events or 0, result.test.expected, factor)
    return RollingYear(
        period=year,
        scores=result.test,
        steady_expected=study.mean_rate(past) * int(study.covered[periods.span(year)].sum()),
        dispersion=factor,
        p_at_least=float(at_least),
        p_at_most=float(at_most),
    )


def pooled_gain(years: Sequence[RollingYear], name: str) -> float | None:
    """A gain for each earthquake, over all the years that have any."""
    scored = [(y.scores.events, getattr(y.scores, name)) for y in years if y.scores.events]
    if not scored:
        return None
    logs = sum(events * math.log(max(gain, 1e-300)) for events, gain in scored if gain is not None)
    if name == "gain":
        # A year without earthquakes has no gain of its own, yet its forecast counts.
        logs += sum(y.steady_expected - y.scores.expected for y in years if not y.scores.events)
    return gain_per_event(logs, sum(events for events, _ in scored))
