"""Rolling-origin forecasts: each year is forecast by a model fitted to the years before it."""

import itertools
from dataclasses import dataclass, replace
from datetime import date

from rainquake.model.inference.fitting import fit, free_parameters
from rainquake.model.parameters import Parameters
from rainquake.model.progress import Progress, counted, silent
from rainquake.model.statistics.dispersion import dispersion, number_test
from rainquake.model.statistics.scores import Scores
from rainquake.model.study import Periods, Study
from rainquake.model.years import anniversaries

_MIN_PAST_EVENTS = 10
_TAIL = 0.025


@dataclass(frozen=True, kw_only=True)
class RollingYear:
    period: tuple[date, date]
    scores: Scores
    steady_expected: float
    """The count that the mean rate of the years before would give."""
    dispersion: float
    """Of the years before. The number test allows for it."""
    p_at_least: float
    p_at_most: float

    @property
    def count_is_consistent(self) -> bool:
        return min(self.p_at_least, self.p_at_most) >= _TAIL


def rolling_forecasts(
    study: Study, base: Parameters, progress: Progress = silent
) -> list[RollingYear]:
    """One for each whole year after the first, once ten earthquakes lie behind it."""
    periods, years = study.periods, []
    first = periods.fit[0]
    for year in counted(
        list(itertools.pairwise(anniversaries(first, first, periods.end)))[1:], progress
    ):
        past = periods.span((first, year[0]))
        if study.daily_counts[past].sum() < _MIN_PAST_EVENTS:
            continue
        result = fit(
            replace(study, periods=Periods(start=periods.start, fit=(first, year[0]), test=year)),
            base,
        )
        past_events = study.event_days[study.events_in(past)] - past.start
        factor = dispersion(
            result.expected[past], past_events, len(free_parameters(base)) + 1
        ).factor
        at_least, at_most = number_test(result.test.events or 0, result.test.expected, factor)
        years.append(
            RollingYear(
                period=year,
                scores=result.test,
                steady_expected=float(study.daily_counts[past].mean()) * (year[1] - year[0]).days,
                dispersion=factor,
                p_at_least=at_least,
                p_at_most=at_most,
            )
        )
    return years
