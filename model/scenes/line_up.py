"""The permutation test as a game: a year's earthquakes, and its weather among that of others."""

from dataclasses import dataclass

import numpy as np

from rainquake.model.arrays import Integers
from rainquake.model.study import Study
from rainquake.model.verdicts.permutations import scored_days, year_days

CANDIDATES = 4
_FEWEST_EVENTS = 5
_FEWEST_COVERED_DAYS = 300


@dataclass(frozen=True)
class LineUp:
    years: tuple[slice, ...]
    """The candidates' days, from `periods.start`."""
    true: int
    """The candidate in which the earthquakes came."""


def _whole_years(study: Study) -> Integers:
    return year_days(study, (study.periods.start, study.periods.end))


def playable_years(study: Study) -> list[int]:
    """Those with earthquakes to go by, the busiest first. The weather has no say in the order."""
    days = _whole_years(study)
    if len(days) < CANDIDATES:
        return []
    covered = scored_days(study, (study.periods.start, study.periods.end))[days]
    events = (study.daily_counts[days] * covered).sum(axis=1)
    enough = (events >= _FEWEST_EVENTS) & (covered.sum(axis=1) >= _FEWEST_COVERED_DAYS)
    return [int(year) for year in np.argsort(-events, kind="stable") if enough[year]]


def line_up(study: Study, turn: int) -> LineUp:
    """The same turn always gives the same line-up, so that a class can play it together."""
    days, playable = _whole_years(study), playable_years(study)
    year = playable[turn % len(playable)]
    random = np.random.default_rng(turn)
    years = random.permutation(np.delete(np.arange(len(days)), year))[: CANDIDATES - 1].tolist()
    true = int(random.integers(CANDIDATES))
    years.insert(true, year)
    return LineUp(tuple(slice(int(days[y, 0]), int(days[y, -1]) + 1) for y in years), true)
