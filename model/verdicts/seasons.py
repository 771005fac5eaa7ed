"""Seasonality, by turning each year through a random angle. Permuted years cannot show it."""

import calendar
import math
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
from scipy import special

from rainquake.model.arrays import Floats, Integers
from rainquake.model.constants import DAYS_PER_YEAR, SIGNIFICANCE_LEVEL
from rainquake.model.results import Result
from rainquake.model.statistics.periodicity import unit_vectors
from rainquake.model.study import Study

from .declustered_counts import DeclusteredCounts, study_declustered_counts
from .detection import less_group_means
from .permutation_test import MIN_EVENTS, too_few_reason
from .permutations import record_span, year_days
from .ranking import USUAL_DRAWS, Draws, is_borderline, permutation_p_values, ranks_of
from .surrogates import random_shifts

MIN_YEARS = 3
_WHOLE_YEAR_DAYS = 300
_ANGLES = 3600
_TURNS = np.exp(2j * np.pi * np.arange(_ANGLES) / _ANGLES)


@dataclass(frozen=True, kw_only=True)
class SeasonalTest(Result):
    """The test for a yearly cycle, in the declustered counts and in the days with an earthquake.

    Each year gives one (cos, sin) sum of the detrended counts. The length of their total is ranked
    among those of totals in which each year is turned through a random angle.

    Attributes
    ----------
    p_value : float
        Of the cycle. It allows for the two ways of counting.
    years : int
        The number of years tested: those with 300 covered days or more.
    peak_month : str
        The name of the month in which the cycle peaks.
    magnitude_p : float or None
        The p-value of a yearly cycle in the magnitudes. None with fewer than 20 magnitudes, or if
        all are equal.
    large_month : str or None
        The month in which magnitudes run highest. None where `magnitude_p` is.
    by_month : tuple of float
        The rate in each month from January, over that of the slow trend.
    counts_days : bool
        Whether the peak and the rates are of days with an earthquake. They are where only those
        show a cycle, and otherwise of declustered earthquakes.
    peak_day : float
        The day of the year on which the cycle peaks, from 0.
    ratio : float
        The rate in the half year around the peak over that in the other half.
    limit : float
        The 95 % upper limit of that ratio, whichever half is taken.
    borderline : bool
        Whether more turns could move the p-value across 0.05.
    simulated : bool
        Whether the data behind it are simulated.
    source_name : str
        The name of those data, if they have one.
    """

    p_value: float
    years: int
    peak_month: str
    magnitude_p: float | None
    large_month: str | None
    by_month: tuple[float, ...]
    counts_days: bool = False
    peak_day: float = 0.0
    ratio: float = 1.0
    limit: float = math.inf
    borderline: bool = False

    @property
    def detection_changes(self) -> bool:
        """Whether magnitudes have a yearly cycle, as when one season hides small earthquakes."""
        return self.magnitude_p is not None and self.magnitude_p <= SIGNIFICANCE_LEVEL


def year_phases(start: date, days: Floats | Integers) -> Floats:
    """Of the middles of days after `start`, as shares of the year since 1 January."""
    return np.asarray((start.timetuple().tm_yday - 0.5 + days) / DAYS_PER_YEAR % 1)


def peak_day(vector: complex) -> float:
    """The day of the year, from 0, to which a sum over `year_phases` points."""
    return float(np.angle(vector) / (2 * math.pi) % 1 * DAYS_PER_YEAR)


def month_of(day: float) -> str:
    """
    >>> month_of(0.5), month_of(200), month_of(-10)
    ('January', 'July', 'December')
    """
    return calendar.month_name[(date(2001, 1, 1) + timedelta(day % 365)).month]


def half_ratio(share: float) -> float:
    """The rate in one half of a cycle over that in the other, if it has this share of events."""
    return min(share / max(1 - share, 1e-9), 1e3 + 1)


def _magnitude_cycle(counts: DeclusteredCounts, start: date) -> tuple[float | None, str | None]:
    """Magnitudes are nearly independent, once each year's mean and the clusters are taken out."""
    known = np.isfinite(counts.magnitudes)
    magnitudes, days = counts.magnitudes[known], counts.event_steps[known]
    if len(magnitudes) < MIN_EVENTS or not np.ptp(magnitudes):
        return None, None
    years = (days / DAYS_PER_YEAR).astype(np.int64)
    weights = counts.event_weights[known] + 1e-9
    ranks = ranks_of(magnitudes) / len(magnitudes)
    sizes, *waves = (
        less_group_means(values, years, weights)
        for values in (ranks, *unit_vectors(year_phases(start, days)))
    )
    terms = weights * sizes * np.array(waves)

    # It must hold without any one year, since a network upgrade in July looks like a cycle.
    without_a_year = (years != np.unique(years)[:, None]).astype(np.float64)  # by year and event
    totals = without_a_year @ terms.T
    outer_products = (terms[:, None] * terms).reshape(4, -1).T
    covariances = (without_a_year @ outer_products).reshape(-1, 2, 2)
    chi_square = np.einsum("yi,yij,yj->y", totals, np.linalg.pinv(covariances), totals).min()
    return math.exp(-chi_square / 2), month_of(peak_day(complex(*terms.sum(axis=1))))


def months_of(start: date, days: Integers) -> Integers:
    """From 0 for January."""
    return (np.datetime64(start) + days).astype("datetime64[M]").astype(np.int64) % 12


def _rates_by_month(counts: DeclusteredCounts, start: date, days: Integers) -> tuple[float, ...]:
    months = months_of(start, days)
    observed = np.bincount(months, counts.weighted[days], 12)
    expected = np.bincount(months, counts.trend[days], 12)
    return tuple((observed / np.where(expected > 0, expected, np.nan)).tolist())


def _half_year_ratios(
    counts: DeclusteredCounts, days: Integers, waves: Floats, vectors: Floats
) -> tuple[float, float]:
    """The ratio, and its limit from the scatter of the years' vectors around their mean."""
    busy = (waves * vectors.sum().conjugate()).real > 0
    rates = [
        counts.weighted[days[half]].sum() / (counts.trend[days[half]].sum() + 1e-9)
        for half in (busy, ~busy)
    ]
    share = float(rates[0] / (sum(rates) + 1e-9))
    years = len(vectors)
    radius = math.sqrt(years * vectors.var(ddof=1) * special.fdtri(2, 2 * years - 2, 0.95))
    error = 2 / math.pi * radius / (counts.weighted[days].sum() + 1e-9)
    return half_ratio(share), half_ratio(max(share, 0.5) + error)


def seasonal_test(
    study: Study, counts: DeclusteredCounts | None = None, draws: Draws = USUAL_DRAWS
) -> SeasonalTest | None:
    """Each year gives one vector, so clusters within it do no harm. None if the record is short.

    Where the busy season is itself one long cluster, declustering removes it. Days with an
    earthquake still show it, and no swarm can weigh much among those.
    """
    if too_few_reason(study):
        return None
    counts = counts or study_declustered_counts(study)
    days = year_days(study)
    days = days[counts.covered[days].sum(axis=1) >= _WHOLE_YEAR_DAYS]
    if len(days) < MIN_YEARS:
        return None
    start = record_span(study)[0]
    waves = np.exp(2j * np.pi * year_phases(start, days))
    ways = counts, counts.of_days(counts.counts > 0)
    vectors = np.array([((way.weighted - way.trend)[days] * waves).sum(axis=1) for way in ways])
    turns = _TURNS[random_shifts(len(days), _ANGLES, draws)]
    by_way = np.array([permutation_p_values(lengths) for lengths in np.abs(vectors @ turns.T)])
    p_value = float(permutation_p_values(-by_way.min(axis=0))[0])
    counts_days = bool(by_way[1, 0] <= SIGNIFICANCE_LEVEL < by_way[0, 0])
    shown, shown_vectors = ways[counts_days], vectors[int(counts_days)]
    peak = peak_day(shown_vectors.sum())
    ratio, limit = _half_year_ratios(shown, days, waves, shown_vectors)
    magnitude_p, large_month = _magnitude_cycle(counts, start)
    return SeasonalTest(
        p_value=p_value,
        years=len(days),
        peak_month=month_of(peak),
        magnitude_p=magnitude_p,
        large_month=large_month,
        by_month=_rates_by_month(shown, start, days.ravel()),
        counts_days=counts_days,
        peak_day=peak,
        ratio=ratio,
        limit=limit,
        borderline=is_borderline(p_value, len(turns)),
    )
