"""Permutations of whole years of weather, or of a series.

The catalogue is left as it is, clusters and all, and each year of weather keeps its seasons. So
neither aftershocks nor a yearly cycle can pass for triggering.
"""

import itertools
import math
from dataclasses import dataclass
from datetime import date

import numpy as np

from rainquake.model.arrays import Flags, Floats, Integers
from rainquake.model.records.coverage import Span
from rainquake.model.records.periods import anniversaries
from rainquake.model.study import Study

from .ranking import Draws
from .surrogates import Choices, Surrogates

ENOUGH_YEARS = 7
MIN_PERMUTATIONS = 100
MIN_SCORED_YEARS = 2


def record_span(study: Study) -> Span:
    """The days of the weather, or without one those of the periods. Daily arrays run over them."""
    record = study.weather or study.periods
    return record.start, record.end


def year_days(study: Study, span: Span | None = None) -> Integers:
    """The span's days by whole year and day of that year. A 366th day is left out."""
    start, end = span or record_span(study)
    edges = anniversaries(study.periods.end, start, end)
    firsts = np.array([(day - start).days for day in edges[:-1]], dtype=np.int64)
    return firsts[:, None] + np.arange(365)


def scored_days(study: Study, span: Span | None = None) -> Flags:
    """For each day of the span: is it in the fit or the test period or between, and covered?"""
    start, end = span or record_span(study)
    scored = study.periods.scored
    days = np.zeros((end - start).days, dtype=bool)
    days[(study.periods.start - start).days :][scored] = study.covered[scored]
    return days


def covered_years(days: Integers, covered: Flags) -> int:
    """How many of these years the catalogue covers for the most part."""
    return int((covered[days].sum(axis=1) > 182).sum())


@dataclass(frozen=True, eq=False)
class YearPermutations(Surrogates):
    days: Integers
    """As from `year_days`, or the same by hour."""
    scored: Flags
    """Which years have earthquakes to explain."""
    permutations: Choices
    """By permutation and scored year: the year whose weather it gets. The first is the identity."""
    enumerated: bool = False

    @property
    def choices(self) -> Choices:
        return self.permutations

    @property
    def scored_steps(self) -> Integers:
        return self.days[self.scored]

    @property
    def exact(self) -> bool:
        return self.enumerated

    def pairs(self, counts: Floats, series: Floats) -> Floats:
        return np.asarray(series[:, self.days] @ counts[self.scored_steps].T).T

    def variances(self, counts: Floats, series: Floats) -> Floats:
        """In closed form, from the doubly centred table of pairs. Unscored years add zeros."""
        years = len(self.days)
        pairs = self.pairs(counts, series)
        pairs = pairs - pairs.mean(axis=1, keepdims=True)
        squares = (pairs**2).sum(axis=(0, 1)) - (pairs.sum(axis=0) ** 2).sum(axis=0) / years
        return np.asarray(squares / (years - 1))

    def poisson_variances(self, rate: Floats, series: Floats) -> Floats:
        return np.asarray(series[:, self.days].var(axis=1) @ rate[self.days].sum(axis=0))


def random_permutations(years: int, count: int, seed: int) -> Choices:
    """One a row: the identity, then `count` random ones."""
    identity = np.arange(years, dtype=np.int16)
    shuffled = np.random.default_rng(seed).permuted(np.tile(identity, (count, 1)), axis=1)
    return np.vstack((identity, shuffled))


def permute_years(days: Integers, covered: Flags, draws: Draws) -> YearPermutations:
    """Where they are enough, only the catalogue's own years trade their weather.

    The test then holds even if the other years were calmer, or were measured in another way. If
    the orders are no more than the draws, each is taken once.
    """
    scored = np.asarray(covered[days].any(axis=1))
    if scored.sum() >= ENOUGH_YEARS:
        days, scored = days[scored], scored[scored]
    own = int(scored.sum())
    if math.perm(len(days), own) <= draws.count + 1:
        own_first = np.argsort(~scored, kind="stable").tolist()
        every_order = np.array(list(itertools.permutations(own_first, own)), np.int16)
        return YearPermutations(days, scored, every_order, enumerated=True)
    drawn = random_permutations(len(days), draws.count, draws.seed)
    return YearPermutations(days, scored, drawn[:, scored])


def year_family(years: YearPermutations, start: date, steps_per_day: int = 1) -> tuple[int, ...]:
    """The years' first days. Tests that agree in them, and in their draws, permute alike."""
    return tuple((start.toordinal() + years.days[:, 0] // steps_per_day).tolist())
